#pragma once

#include <memory>
#include <vector>

#include "runtime_core/node/node_table.h"
#include "runtime_sim/devices/devices.h"
#include "runtime_sim/faults/fault_plan.h"
#include "runtime_sim/network/access_link.h"
#include "runtime_sim/node/engine_setup.h"
#include "runtime_sim/node/node_fault_state.h"

namespace manyways {

// Everything that a simulation stores for the members of one rank, by their indices. All threads share the tables, and
// a thread touches only the entries of the member that it is running.
struct MemberTables {
  explicit MemberTables(const EngineSetup& setup);

  // Makes the member's NodeFaultState if it has none.
  void Watch(uint32_t index);
  // Watches from now on who publishes the fact of a fault that has `last_to_publish`.
  void FollowFactOf(uint32_t fault);

  NodeTable nodes;
  std::vector<AccessLink> links;                  // Empty unless the network has rates or NATs.
  std::vector<std::unique_ptr<Devices>> devices;  // Each is made when it is first used.
  FaultPlan fault_plan;
  std::vector<uint32_t> faults_by_fact;  // The indices of those that have `last_to_publish`.
  // Empty in a run that can have no fault. Otherwise, each is made when a fault first touches its member.
  std::vector<std::unique_ptr<NodeFaultState>> fault_states;
};

}  // namespace manyways
