#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/search/trial_process.h"

namespace manyways {

// Runs scenarios side by side, each in a new process. So a run that crashes or hangs takes no other with it, and none
// inherits what another has left in the protocol's static variables.
class TrialPool {
 public:
  using Make = std::function<ScenarioSource(uint64_t number)>;
  // Returns whether to go on.
  using Take = std::function<bool(uint64_t number, const search::Trial& trial)>;

  TrialPool(TrialRunner runner, uint32_t processes, TrialLimits limits)
      : runner_(std::move(runner)), processes_(processes), limits_(limits) {}

  uint32_t processes() const { return processes_; }

  // Runs the trials below `count`, and hands them over in the order of their numbers, whichever ends first. `make` is
  // called in the new process. A signal ends it early. Call it while the program has one thread.
  void Run(uint64_t count, const Make& make, const Take& take);

 private:
  // The mean real time of the runs that have reached their ends.
  std::optional<Duration> UsualTime() const;

  TrialRunner runner_;
  uint32_t processes_;
  TrialLimits limits_;
  int64_t whole_runs_ = 0;
  Duration time_of_whole_runs_{};
};

}  // namespace manyways
