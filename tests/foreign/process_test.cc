// The clocks, random numbers, the heap and the rest of what a process has.

#include <dlfcn.h>
#include <fcntl.h>
#include <malloc.h>
#include <netdb.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <syslog.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <iostream>
#include <random>
#include <set>
#include <thread>
#include <vector>

#include "tests/foreign/host.h"

namespace manyways {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;

std::vector<int64_t> ReadClocks() {
  timeval day{};
  gettimeofday(&day, nullptr);
  timespec raw{};
  syscall(SYS_clock_gettime, CLOCK_MONOTONIC_RAW, &raw);
  return {std::chrono::steady_clock::now().time_since_epoch() / 1ms, raw.tv_sec * 1000 + raw.tv_nsec / 1'000'000,
          std::chrono::system_clock::now().time_since_epoch() / 1ms, day.tv_sec * 1000 + day.tv_usec / 1000,
          time(nullptr)};
}

TEST(ClockTest, AllClocksGiveTheNodesTimeWithItsSkew) {
  Hosts hosts("nodes: 2 faults { nodes: 1 clock { offset: '60s' } }");
  hosts.RunFor(2500ms);
  EXPECT_THAT(hosts.In(0, ReadClocks), ElementsAre(2501, 2501, 1'577'836'802'501, 1'577'836'802'501, 1'577'836'802));
  EXPECT_THAT(hosts.In(1, ReadClocks),
              ElementsAre(62'501, 62'501, 1'577'836'862'501, 1'577'836'862'501, 1'577'836'862));
  EXPECT_GT(time(nullptr), 1'700'000'000);
}

TEST(ClockTest, TheTimeZoneIsUtc) {
  setenv("TZ", "EST5", 1);
  tzset();
  const auto format = [] {
    const time_t now = time(nullptr);
    std::string text(30, '\0');
    text.resize(strftime(text.data(), text.size(), "%F %T", localtime(&now)));
    return text;
  };
  EXPECT_EQ(Hosts().In(0, format), "2020-01-01 00:00:00");
}

std::vector<uint64_t> DrawFromEachSource() {
  std::vector<uint64_t> draws(3);
  const int device = open("/dev/urandom", O_RDONLY);
  if (getrandom(&draws[0], 8, 0) + read(device, &draws[1], 8) + syscall(SYS_getrandom, &draws[2], 8, 0) != 24)
    return {};
  draws.push_back(rand());
  draws.push_back(random());
  draws.push_back(lrand48());
  draws.push_back(std::random_device()());
  return draws;
}

TEST(RandomTest, EachSourceFollowsFromTheSeedAndDiffersBetweenNodesAndSeeds) {
  const std::vector<uint64_t> draws = Hosts().In(0, DrawFromEachSource);
  EXPECT_EQ(Hosts().In(0, DrawFromEachSource), draws);
  std::set<uint64_t> all(draws.begin(), draws.end());
  for (const uint64_t draw : Hosts().In(1, DrawFromEachSource)) all.insert(draw);
  for (const uint64_t draw : Hosts("seed: 7").In(0, DrawFromEachSource)) all.insert(draw);
  EXPECT_EQ(all.size(), 3 * 7);
}

TEST(RandomTest, EqualSeedsGiveEqualNumbersWithinARun) {
  const auto draw = [] { return srand(42), rand(); };
  Hosts hosts;
  EXPECT_EQ(hosts.In(0, draw), hosts.In(1, draw));
  EXPECT_NE(Hosts("seed: 7").In(0, draw), hosts.In(0, draw));
}

// Returns the addresses of some blocks, and a hash of what they hold before they are written.
std::vector<uint64_t> UseHeap() {
  std::vector<uint64_t> seen;
  for (const size_t size : {1, 24, 129, 5000, 24, 300'000, 300'000}) {
    char* volatile block = static_cast<char*>(std::malloc(size));
    seen.push_back(reinterpret_cast<uintptr_t>(block));
    seen.push_back(std::hash<std::string_view>()({block, size}));
    std::memset(block, static_cast<int>(reinterpret_cast<uintptr_t>(&seen) >> 12), size);
    std::free(block);
  }
  seen.push_back(reinterpret_cast<uintptr_t>(std::make_unique<int>().get()));
  return seen;
}

TEST(HeapTest, AddressesAndContentsDoNotDependOnOtherNodes) {
  const std::vector<uint64_t> alone = Hosts().In(0, UseHeap);
  Hosts hosts;
  EXPECT_NE(hosts.In(1, UseHeap), alone);
  EXPECT_EQ(hosts.In(0, UseHeap), alone);
}

TEST(HeapTest, ACrashFreesItWhole) {
  Hosts hosts;
  char* const leaked = hosts.In(0, [] { return static_cast<char*>(std::memset(valloc(1 << 20), 1, 1 << 20)); });
  EXPECT_GE(hosts.In(0, ForeignNode::HeapBytes), 1 << 20);
  EXPECT_EQ(msync(leaked, 1, MS_ASYNC), 0);
  hosts.Crash(Address::Member(0));
  EXPECT_EQ(msync(leaked, 1, MS_ASYNC), -1);
}

// Returns the first fault that it finds in blocks of random sizes and alignments.
std::string ChurnHeap() {
  struct Block {
    unsigned char* bytes = nullptr;
    size_t size = 0;
  };
  RandomStream random(1);
  std::array<Block, 64> blocks{};
  const size_t before = ForeignNode::HeapBytes();
  for (int step = 0; step < 5000; ++step) {
    const auto index = static_cast<unsigned char>(random.Below(blocks.size()));
    auto& [bytes, size] = blocks.at(index);
    const size_t wanted = 1 + random.Below(size_t{1} << random.Below(20));
    const size_t alignment = size_t{16} << random.Below(9);
    const uint64_t way = random.Below(3);
    if (way != 0) std::free(bytes);
    void* const block = way == 0 ? realloc(bytes, wanted) : way == 1 ? calloc(wanted, 1) : memalign(alignment, wanted);
    bytes = static_cast<unsigned char*>(block);
    const auto kept = static_cast<ptrdiff_t>(std::min(size, wanted));
    if (way == 0 && std::count(bytes, bytes + kept, index) != kept) return "lost bytes";
    if (way == 1 && std::count(bytes, bytes + wanted, 0) != static_cast<ptrdiff_t>(wanted)) return "not zero";
    if (way == 2 && reinterpret_cast<uintptr_t>(bytes) % alignment != 0) return "not aligned";
    std::memset(bytes, index, size = wanted);
  }
  for (const Block& block : blocks) std::free(block.bytes);
  return ForeignNode::HeapBytes() == before ? "" : "miscounted";
}

TEST(HeapTest, KeepsBlocksApart) { EXPECT_EQ(Hosts().In(0, ChurnHeap), ""); }

TEST(HeapTest, IsFullAtItsLimit) {
  const auto allocate_twice = [] {
    void* volatile first = std::malloc(600 << 20);
    void* volatile second = std::malloc(600 << 20);
    return std::pair(first != nullptr, second == nullptr && errno == ENOMEM);
  };
  EXPECT_EQ(Hosts().In(0, allocate_twice), std::pair(true, true));
}

TEST(HeapTest, AStaticVariableOfTheProcessOutlivesTheNodeThatInitializesIt) {
  const auto shared = []() -> const std::string& {
    static const std::string kText(100, 'x');
    return kText;
  };
  Hosts().In(0, [&] { return shared().size(); });
  EXPECT_EQ(shared(), std::string(100, 'x'));
}

TEST(HeapTest, TheCLibraryKeepsNoPointerIntoIt) {
  static std::array<char, 8> bytes{};
  const auto leave_things_behind = [] {
    std::ios::sync_with_stdio(false);
    const bool has_all =
        fmemopen(bytes.data(), bytes.size(), "w") != nullptr && dlsym(RTLD_DEFAULT, "absent") == nullptr;
    return has_all ? std::string(strerror(-5)) : "";
  };
  EXPECT_EQ(Hosts().In(0, leave_things_behind), "Unknown error -5");
  EXPECT_EQ(Hosts().In(1, leave_things_behind), "Unknown error -5");
  EXPECT_EQ(std::fflush(nullptr), 0);
  EXPECT_TRUE(std::cout.flush());
}

TEST(ProcessTest, AStaticVariableOfTheRoleIsInitializedByTheNodesClock) {
  const auto first_time = [] {
    static const time_t kFirst = time(nullptr);
    return kFirst;
  };
  EXPECT_EQ(Hosts().In(0, first_time), ForeignNode::kWallClockAtStart.count());
}

TEST(ProcessTest, ALargeSortNeedsNothingOfTheMachine) {
  const auto sort = [] {
    std::string letters = std::string(5000, 'b') + 'a';
    std::qsort(letters.data(), letters.size(), 1,
               [](const void* one, const void* other) { return std::memcmp(one, other, 1); });
    return letters.front();
  };
  EXPECT_EQ(Hosts().In(0, sort), 'a');
}

TEST(ProcessTest, BeingStoppedInACatchBlockLeavesNoExceptionBehind) {
  const auto give_up = [] {
    try {
      throw std::runtime_error("caught");
    } catch (...) {
      std::abort();
    }
  };
  EXPECT_THAT(FailureOf(give_up), HasSubstr("called abort"));
  EXPECT_EQ(std::current_exception(), nullptr);
}

TEST(ProcessTest, WhatItPrintsIsLogged) {
  Hosts hosts;
  hosts.In(1, [] {
    std::printf("%d and ", 1);
    std::puts("2");
    std::cerr << "three" << std::endl;  // NOLINT(performance-avoid-endl)
    errno = ENOENT;
    std::perror("four");
    syslog(LOG_INFO, "%s", "five");
    return dprintf(STDOUT_FILENO, "%d\n", 6);
  });
  EXPECT_THAT(hosts.LogLines(),
              ElementsAre(EndsWith("] 1 and 2"), EndsWith("] three"), EndsWith("] four: No such file or directory"),
                          EndsWith("] five"), EndsWith("] 6")));
}

TEST(ProcessTest, TheEnvironmentIsTheNodesOwn) {
  setenv("OF_THE_MACHINE", "1", 1);
  Hosts hosts;
  EXPECT_EQ(hosts.In(0, [] { return getenv("OF_THE_MACHINE"); }), nullptr);
  EXPECT_EQ(hosts.In(0, [] { return setenv("OWN", "yes", 0), std::string(getenv("OWN")); }), "yes");
  EXPECT_EQ(hosts.In(1, [] { return getenv("OWN"); }), nullptr);
  EXPECT_EQ(getenv("OWN"), nullptr);
}

TEST(ProcessTest, TheRuntimesSignalHandlersRunOutsideTheCodeThatTheyInterrupt) {
  static volatile time_t seen = 0;
  std::signal(SIGALRM, [](int /*number*/) { seen = time(nullptr); });
  const auto interrupted = [] {
    ForeignNode::Unhosted([] { ualarm(20'000, 0); });
    while (seen == 0) continue;
    return time(nullptr);
  };
  EXPECT_EQ(Hosts().In(0, interrupted), ForeignNode::kWallClockAtStart.count());
  EXPECT_GT(seen, 1'700'000'000);
}

TEST(ProcessTest, CallsThatAreNotSupportedAreNamed) {
  EXPECT_THAT(FailureOf([] { std::thread([] {}).join(); }), HasSubstr("called pthread_create, but threads"));
  EXPECT_THAT(FailureOf([] { fork(); }), HasSubstr("called fork, but other processes"));
  EXPECT_THAT(FailureOf([] { std::this_thread::sleep_for(1ms); }), HasSubstr("called nanosleep, which would block"));
  EXPECT_THAT(FailureOf([] { poll(nullptr, 0, 5); }), HasSubstr("called poll, which would block"));
  EXPECT_THAT(FailureOf([] { std::exit(0); }), HasSubstr("called exit, which would end the process"));
  EXPECT_THAT(FailureOf([] { return std::fopen("/etc/hosts", "r"); }),
              HasSubstr("fopen, but /etc/hosts is not in the node's folder"));
  EXPECT_THAT(FailureOf([] { syscall(SYS_sync); }), HasSubstr("called syscall, but the system call"));
  EXPECT_THAT(FailureOf([] {
                addrinfo* found = nullptr;
                return getaddrinfo("name.invalid", nullptr, nullptr, &found);
              }),
              HasSubstr("give an IP address instead of \"name.invalid\""));
  EXPECT_THAT(FailureOf([] {
                for (const time_t start = time(nullptr); time(nullptr) == start;) continue;
              }),
              HasSubstr("called time, ten million times"));
}

TEST(ProcessTest, ALibraryCannotCatchItsRefusal) {
  const auto swallow = [] {
    try {
      std::thread([] {}).join();
    } catch (...) {
      throw std::runtime_error("caught");
    }
  };
  EXPECT_THAT(FailureOf(swallow), HasSubstr("called pthread_create"));
}

TEST(ProcessTest, ATaskIsHostedAfterEachWait) {
  Hosts hosts;
  hosts.In(0, [] {
    return Node::Spawn([]() -> Task<> {
      co_await Node::Call<RawBytes>(Address::Member(1), RawBytes{"unanswered"}, 2s);
      Node::Log() << time(nullptr) % 100;
      co_await Node::Sleep(1s);
      sleep(1);
    });
  });
  hosts.RunFor(2500ms);
  EXPECT_THAT(hosts.LogLines(), ElementsAre(EndsWith("] 2")));
  EXPECT_THAT([&] { hosts.RunFor(1s); }, testing::ThrowsMessage<std::exception>(HasSubstr("called sleep")));
}

}  // namespace
}  // namespace manyways
