#include "runtime_sim/node/member_tables.h"

#include <utility>

namespace manyways {
namespace {

NodeTable MakeNodes(const EngineSetup& setup) {
  if (setup.handover != nullptr) return std::move(setup.handover->nodes);
  const Scenario& scenario = setup.roster.scenario();
  return {scenario, scenario.config().network().codec(), setup.partition.OwnShareOf(setup.roster.members.size()),
          [&](uint32_t index) { return setup.partition.MemberAt(index); }};
}

}  // namespace

MemberTables::MemberTables(const EngineSetup& setup)
    : nodes(MakeNodes(setup)),
      extras(nodes.size()),
      fault_plan(PlanFaults(setup.roster.scenario())),
      cpu_costs(setup.roster.scenario()) {
  // A watched node takes none of the paths that engines inline.
  for (uint32_t index = 0; setup.child != nullptr && index < nodes.size(); ++index) {
    nodes[index].in_child = true;
    Watch(index);
  }
  for (uint32_t index = 0; !cpu_costs.empty() && index < nodes.size(); ++index) {
    if (cpu_costs.Concerns(nodes[index].role)) Watch(index);
  }
  if (setup.handover != nullptr) Postpone(fault_plan, setup.handover->time.time_since_epoch());
  // The plan is in the order of time, and a fault past the horizon must not seem due.
  while (!fault_plan.empty() && fault_plan.back().at > setup.horizon) fault_plan.pop_back();
  for (uint32_t fault = 0; fault < fault_plan.size(); ++fault) {
    if (fault_plan[fault].last_to_publish) FollowFactOf(fault);
  }

  const Access& access = setup.network.access();
  links.reserve(access.rates.empty() ? 0 : nodes.size());
  nats.reserve(access.behind_nat.empty() ? 0 : nodes.size());
  for (uint32_t index = 0; access.matters() && index < nodes.size(); ++index) {
    const Access::Member member = access.Of(setup.partition.MemberAt(index));
    if (!access.behind_nat.empty()) nats.push_back(member.behind_nat ? NatTable() : NatTable::None());
    if (access.rates.empty()) continue;
    links.push_back({.up = {access.flows ? 0 : member.upload, access.queue_bytes},
                     .down = {access.flows ? 0 : member.download, access.queue_bytes}});
  }
}

void MemberTables::FollowFactOf(uint32_t fault) {
  faults_by_fact.push_back(fault);
  for (uint32_t index = 0; index < nodes.size(); ++index) {
    if (fault_plan[fault].candidates.contains(nodes[index].member)) Watch(index);
  }
}

MemberTables::Extras& MemberTables::ExtrasOf(uint32_t index) {
  if (extras[index] == nullptr) extras[index] = std::make_unique<Extras>();
  return *extras[index];
}

void MemberTables::Watch(uint32_t index) {
  if (!nodes[index].watched) ExtrasOf(index).faults = std::make_unique<NodeFaultState>(fault_plan, nodes[index].member);
  nodes[index].watched = true;
}

}  // namespace manyways
