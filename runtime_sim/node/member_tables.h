#pragma once

#include <memory>
#include <vector>

#include "runtime_core/node/node_table.h"
#include "runtime_sim/devices/devices.h"
#include "runtime_sim/faults/fault_plan.h"
#include "runtime_sim/network/access_link.h"
#include "runtime_sim/network/nat_table.h"
#include "runtime_sim/node/cpu_costs.h"
#include "runtime_sim/node/engine_setup.h"
#include "runtime_sim/node/node_fault_state.h"

namespace manyways {

// Everything that a simulation stores for the members of one rank, by their indices. All threads share the tables, and
// a thread touches only the entries of the member that it is running.
struct MemberTables {
  // The parts of a member that are made when they are first needed.
  struct Extras {
    std::unique_ptr<Devices> devices;
    std::unique_ptr<NodeFaultState> faults;
  };

  explicit MemberTables(const EngineSetup& setup);

  Extras& ExtrasOf(uint32_t index);
  // Requires that the member is watched.
  NodeFaultState& FaultsOf(uint32_t index) const { return *extras[index]->faults; }
  // Makes the member's NodeFaultState if it has none.
  void Watch(uint32_t index);
  // Watches from now on who publishes the fact of a fault that has `last_to_publish`.
  void FollowFactOf(uint32_t fault);

  NodeTable nodes;
  std::vector<AccessLink> links;                // Empty unless the network has rates.
  std::vector<NatTable> nats;                   // Empty unless the network has NATs.
  std::vector<std::unique_ptr<Extras>> extras;  // Null for most members of most runs.
  FaultPlan fault_plan;
  std::vector<uint32_t> faults_by_fact;  // The indices of those that have `last_to_publish`.
  CpuCosts cpu_costs;
};

}  // namespace manyways
