#pragma once

#include <cstdint>
#include <string>

#include "runtime_core/observing/summary.h"
#include "runtime_sim/search/trial_pool.h"

namespace manyways {

// Looks for the least scenario that has the earliest finding of `failing`, in `most_runs` at most. `file` holds the
// best so far at all times. The result does not depend on the pool's size.
Summary::Shrinking Shrink(TrialPool& pool, const ScenarioSource& failing, const std::string& file, uint64_t most_runs);

}  // namespace manyways
