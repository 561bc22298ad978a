#pragma once

#include <atomic>
#include <cstdint>

#include "runtime_replay/debugger/order_pipe.h"
#include "runtime_replay/replayer.h"

namespace manyways {

// In memory that all workers share with the debugger, so it tells what became of one that died.
struct LastWords {
  std::atomic<uint64_t> event = 0;  // The one that it is taking.
  std::atomic<int> signal = 0;
};

// Makes this process one that holds a replay, and follows the orders on `pipe` until that is closed. It reports once
// before the first, as does each fork.
[[noreturn]] void BeWorker(const RecordedRun& run, ReplayOptions options, OrderPipe pipe, LastWords& last_words);

}  // namespace manyways
