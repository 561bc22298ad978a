#pragma once

// The flag --run_memory, and what keeps a simulation from being killed for its size without a word.

#include <atomic>
#include <cstdint>
#include <optional>
#include <thread>

#include "api/time.h"
#include "runtime_core/scenario/scenario.h"

namespace manyways {

// Throws InputError.
std::optional<uint64_t> RunMemoryFromFlags();

// Throws EnvironmentError if the nodes' fixed parts alone need more than there is. The members are shared among `ranks`
// processes, of which `ranks_here` are on this machine.
void RequireMemoryFor(const Scenario& scenario, uint32_t ranks = 1, uint32_t ranks_here = 1);

// While it lives, it ends the process with a message and kExitEnvironment when that outgrows --run_memory, or is about
// to use up the machine's. Linux lets an allocation succeed and kills for it later, and one window can take any amount,
// so this has a thread of its own, and does not wait for a summary. Do not fork meanwhile.
class MemoryWatch {
 public:
  MemoryWatch();

  // For the message.
  void NoteTime(Time time) { time_.store(time, std::memory_order_relaxed); }

 private:
  void Watch(const std::stop_token& stop) const;

  std::optional<uint64_t> limit_;
  std::atomic<Time> time_;
  std::jthread thread_;
};

}  // namespace manyways
