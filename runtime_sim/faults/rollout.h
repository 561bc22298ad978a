#pragma once

#include <vector>

#include "runtime_core/scenario/scenario.h"

namespace manyways {

// Draws the upgrades and downgrades of a run with a previous build and `random_faults`, unless the scenario has some of
// its own. The draws are apart from those of the other faults, which therefore stay as they are without a previous
// build. Throws InputError.
std::vector<config::Fault> DrawRollout(const Scenario& scenario);

}  // namespace manyways
