#undef NDEBUG

#include "tests/foreign/specimen.h"

#include <pthread.h>
#include <unistd.h>

#include <array>
#include <cassert>
#include <cstdlib>
#include <map>
#include <mutex>
#include <numeric>
#include <vector>

namespace specimen {

int calls = 0;

namespace {

[[gnu::section("specimen_state")]] int from_ten = 10;
std::vector<std::string> words = {"a first word that is too long to be stored inline"};
std::array<int, 1 << 18> table;
int* volatile nowhere = nullptr;
void (*volatile nothing)() = nullptr;
volatile int sink = 0;

}  // namespace

std::string Remember(const std::string& word) {
  static std::map<std::string, int> counts = {{"seed", 1}};
  static std::once_flag once;
  std::call_once(once, [] { from_ten += 100; });
  words.push_back(word);
  ++counts[word];
  return std::to_string(++calls) + " " + std::to_string(++from_ten) + " " + std::to_string(++InlineCount()) + " " +
         std::to_string(counts.size()) + " " + words.front().substr(0, 7) + " " + words.at(1);
}

int AddToTable(int cell, int amount) {
  table.at(cell) += amount;
  return std::accumulate(table.begin(), table.end(), 0);
}

// Each writes to `sink` last, so that it keeps a frame of its own.

void StartThread() {
  pthread_t thread{};
  sink = pthread_create(&thread, nullptr, [](void* argument) { return argument; }, nullptr);
}

void FailAssertion() { assert(calls < 0); }

void FollowNullPointer() { sink = *nowhere; }

void CallNullPointer() {
  nothing();
  sink = 1;
}

void FreeTwice() {
  nowhere = static_cast<int*>(std::malloc(sizeof(int)));
  std::free(nowhere);
  std::free(nowhere);
  sink = 1;
}

void OverflowStack() {
  nothing = OverflowStack;
  nothing();
  sink = 1;
}

void MakeSymbolicLink() { sink = symlink("", ""); }

}  // namespace specimen
