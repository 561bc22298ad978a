#include "runtime_sim/explore/fault_rules.h"

#include <algorithm>
#include <utility>

#include "runtime_core/scenario/duration_proto.h"
#include "runtime_sim/explore/draws.h"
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

config::Fault FaultRules::FaultFor(std::vector<uint32_t> members, Duration lasts) const {
  config::Fault fault;
  std::ranges::sort(members);
  for (const uint32_t member : members) {
    if (victims.contains(Address::Member(member))) fault.add_nodes(member);
  }
  *fault.mutable_lasts() = ToProto(std::clamp<Duration>(lasts, 1ns, longest));
  return fault;
}

std::vector<config::Fault> FaultRules::BriefCrash(std::vector<uint32_t> members, RandomStream& random) const {
  config::Fault fault = FaultFor(std::move(members), Times(longest, DrawScaled(random, 5e-5, 5e-3)));
  if (!Allows(config::CRASH) || fault.nodes().empty()) return {};
  fault.mutable_crash()->set_unsynced(random.Chance(0.5) ? config::Fault::Crash::TORN : config::Fault::Crash::LOST);
  return {fault};
}

}  // namespace manyways::explore
