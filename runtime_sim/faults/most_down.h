#pragma once

#include <vector>

#include "runtime_core/scenario/scenario.h"

namespace manyways {

// Returns whether the fault may leave its victim unable to take part: down, paused or cut off.
bool TakesDown(const config::Fault& fault);

// Takes victims away from the faults, the later ones in the list first, until they can never have more members of a
// role down at once than the scenario's `random_faults.most_down`. A triggered fault counts against every node that
// might fire it, for as long as it might.
void LimitDown(const Scenario& scenario, std::vector<config::Fault>& faults);

}  // namespace manyways
