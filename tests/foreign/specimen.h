#pragma once

// A library that does behind its caller's back what real ones do. The tests host it as a static and as a shared
// library.

#include <string>

namespace specimen {

// The caller's own code reads this, so with a shared library the linker may move it into the program.
extern int calls;

// The caller has a definition of this variable too.
inline int& InlineCount() {
  static int count = 0;
  return count;
}

// Only thread_locals.cc uses this, and the caller.
inline thread_local int from_five = 5;
std::string AppendToThreadLocal(char letter);

// Adds `word` to variables of every kind, and returns what they hold then.
std::string Remember(const std::string& word);
// Adds to one cell of a large table, and returns the sum of all.
int AddToTable(int cell, int amount);

void StartThread();
void FailAssertion();
void FollowNullPointer();
void CallNullPointer();
void FreeTwice();
void OverflowStack();
void MakeSymbolicLink();

}  // namespace specimen
