#pragma once

// At any moment a thread runs either hosted code, whose calls of the C library go to its node, or the runtime's own.

#include <atomic>
#include <csetjmp>

#include "api/internal/context.h"

namespace manyways::internal::foreign {

class Process;

// One call from the runtime into hosted code. It lies on the stack, above all frames of that code.
struct Entry {
  Process& process;
  Context& runtime;  // What the API leads to outside hosted code.
  Context& gate;     // What it leads to inside.
  bool uses_heap;
  std::jmp_buf exit;
};

// Null unless hosted code is running.
inline constinit thread_local Entry* volatile current_entry = nullptr;
// The kernel reads this at each system call, and sends SIGSYS instead if it is 1. See signals.h.
inline constinit thread_local volatile char traps_system_calls = 0;

inline bool IsHosted() { return current_entry != nullptr; }
inline Process& CurrentProcess() { return current_entry->process; }

// Switches to the hosted code of `entry` or, if that is null, to the runtime's code. Returns what to switch back to.
inline Entry* SwitchTo(Entry* entry) {
  // The compiler takes malloc() to be independent of these variables.
  std::atomic_signal_fence(std::memory_order_seq_cst);
  Entry* const former = current_entry;
  // A signal handler may find either variable changed first. With system calls trapped, there is always an entry.
  traps_system_calls = 0;
  current_entry = entry;
  if (entry != nullptr) {
    current_context = &entry->gate;
    traps_system_calls = 1;
  } else if (former != nullptr) {
    current_context = &former->runtime;
  }
  std::atomic_signal_fence(std::memory_order_seq_cst);
  return former;
}

// For its scope, the C library is the real one. It does nothing if no hosted code is running.
class Outside {
 public:
  Outside() : entry_(SwitchTo(nullptr)) {}
  Outside(const Outside&) = delete;
  Outside& operator=(const Outside&) = delete;
  ~Outside() { SwitchTo(entry_); }

 private:
  Entry* entry_;
};

}  // namespace manyways::internal::foreign
