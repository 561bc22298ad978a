#include "runtime_sim/explore/fault_rules.h"

#include "runtime_sim/faults/random_faults.h"

namespace manyways::explore {

FaultRules::FaultRules(const Scenario& scenario)
    : victims(0, scenario.member_count()), longest(LongestRandomFault(scenario)), healed_at(*scenario.healed_at()) {
  const config::RandomFaults& config = scenario.config().random_faults();
  for (const int kind : config.kinds()) kinds |= 1U << kind;
  for (int kind = config::CRASH; config.kinds().empty() && kind <= config::POINT; ++kind) kinds |= 1U << kind;
  if (Allows(config::DELAY) || Allows(config::REORDER)) kinds |= 1U << config::HOLD;
  if (!config.role().empty()) victims = scenario.RequireMembersOf(config.role(), "random_faults.role");
  if (config.has_most_down()) most_down = config.most_down();
  if (scenario.config().network().codec()) return;
  for (const std::string& name : TypesFor(scenario.protocol(), NodeAction::kSends))
    message_types[internal::NumberOfName(name)] = name;
}

}  // namespace manyways::explore
