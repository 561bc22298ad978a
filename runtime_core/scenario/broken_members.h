#pragma once

#include <cstdint>
#include <vector>

#include "runtime_core/scenario/scenario.h"

namespace manyways {

// Returns the members that the scenario's `stay_broken` lists or its seed chooses, in ascending order. Throws
// InputError.
std::vector<uint32_t> ChooseBrokenMembers(const Scenario& scenario);

}  // namespace manyways
