#pragma once

#include <vector>

#include "runtime_core/scenario/scenario.h"

namespace manyways {

// Returns whether the fault destroys data that was durable.
inline bool DestroysData(const config::Fault& fault) { return fault.has_wipe_disk() || fault.has_damage_disk(); }

// Confines the drawn faults that destroy data to one minority of each role, which the seed chooses. The members that
// stay broken count towards that minority.
void LimitDataLoss(const Scenario& scenario, std::vector<config::Fault>& faults);

}  // namespace manyways
