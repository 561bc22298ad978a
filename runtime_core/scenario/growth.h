#pragma once

#include <cstdint>

#include "runtime_core/scenario/scenario.pb.h"

namespace manyways {

// Whether members can be added to a running scenario. Churn rules that out, because who joins and leaves depends on
// `nodes`, and because its spares have the numbers that follow.
bool CanGrow(const config::Scenario& scenario);

// Returns the scenario with at least `nodes` nodes. The new members have its last role, so that every other member
// keeps its number and its role.
config::Scenario GrownTo(uint32_t nodes, config::Scenario scenario);

}  // namespace manyways
