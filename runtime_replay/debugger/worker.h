#pragma once

#include <atomic>
#include <cstdint>

#include "base/message_pipe.h"
#include "runtime_replay/replayer.h"

namespace manyways {

// Stored in memory that all workers share with the debugger, so that the debugger can tell where and why a worker died.
struct CrashInfo {
  std::atomic<uint64_t> event = 0;  // The event that the worker is replaying.
  std::atomic<int> signal = 0;
};

// Turns this process into a worker, which holds a replay and executes the orders from `pipe` until the pipe is closed.
// The worker sends one report before its first order, and so does each of its forks.
[[noreturn]] void RunWorker(const RecordedRun& run, ReplayOptions options, MessagePipe pipe, CrashInfo& last_words);

}  // namespace manyways
