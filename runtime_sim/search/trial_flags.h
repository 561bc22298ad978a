#pragma once

#include <cstdint>

#include "runtime_sim/search/trial_process.h"

namespace manyways {

// What --hang_after and --run_memory ask for, with so many runs at a time. Throws InputError.
TrialLimits TrialLimitsFromFlags(uint32_t processes);

}  // namespace manyways
