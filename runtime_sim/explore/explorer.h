#pragma once

#include <functional>
#include <string>
#include <vector>

#include "runtime_core/observing/summary.h"
#include "runtime_sim/search/trial_pool.h"
#include "runtime_sim/sim_run.h"

namespace manyways {

struct ExploreOptions {
  Duration real_time;
  std::string corpus;  // A folder, or empty.
  bool keeps_going;
  TrialLimits limits;
  std::vector<std::string> command;  // It runs this program, and lacks only --scenario.
};

// Searches for failures of `source` under the faults that its `random_faults` allow, which default to all. `pool` runs
// scenarios plainly, and `runner_with` returns a runner that lets a driver run them. docs/exploring.md explains the
// search.
Summary Explore(TrialPool& pool, const std::function<TrialRunner(RunDriver* driver)>& runner_with,
                ScenarioSource source, const ExploreOptions& options);

}  // namespace manyways
