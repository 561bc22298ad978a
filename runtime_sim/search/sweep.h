#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime_core/observing/summary.h"
#include "runtime_sim/search/trial_pool.h"

namespace manyways {

struct SweepPlan {
  uint64_t seeds;
  bool ends_at_a_failure;
  // The words that run the scenario, all but --seed.
  std::vector<std::string> command;
};

ScenarioSource WithSeed(ScenarioSource source, uint64_t seed);

// Runs `source`, which gives `scenario`, with seeds from its own on. It prints each failure as it is found. The summary
// adds up all runs, and does not depend on the pool's size.
Summary Sweep(TrialPool& pool, const ScenarioSource& source, const Scenario& scenario, const SweepPlan& plan);

}  // namespace manyways
