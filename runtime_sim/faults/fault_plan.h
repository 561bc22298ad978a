#pragma once

#include <deque>
#include <string>

#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/faults/fault.h"

namespace manyways {

// All faults of a run, sorted by time. The plan depends on the scenario alone, so every rank has the same one.
using FaultPlan = std::deque<Fault>;

// Returns the faults that the scenario lists or schedules, and the random faults that its seed draws. Throws
// InputError.
FaultPlan PlanFaults(const Scenario& scenario);

// Checks one fault against the scenario and resolves its names. Throws InputError, which refers to the fault as `path`.
Fault ResolveFault(const Scenario& scenario, const config::Fault& config, const std::string& path);

// Returns the name of the fault's kind as a scenario spells it, such as "slow_disk".
std::string NameOfKind(const config::Fault& fault);

// Describes in a short line what the fault does to a victim: "loss { share: 0.3 }, incoming with #1, #2".
std::string DescribeFault(const config::Fault& fault);

// Moves every time in the plan later by `delay`.
void Postpone(FaultPlan& plan, Duration delay);

}  // namespace manyways
