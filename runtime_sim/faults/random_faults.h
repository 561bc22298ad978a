#pragma once

#include <string>
#include <vector>

#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/faults/fault.h"

namespace manyways {

// Draws the faults for the scenario's `random_faults` and seed, in the form in which a scenario would list them. Throws
// InputError.
std::vector<config::Fault> DrawFaults(const Scenario& scenario);

// Returns the scenario's `random_faults.longest`, or its default.
Duration LongestRandomFault(const Scenario& scenario);

// Returns the sorted names of the types or fault points that a trigger with this action may refer to.
std::vector<std::string> TypesFor(const internal::ProtocolSpec& protocol, NodeAction action);

}  // namespace manyways
