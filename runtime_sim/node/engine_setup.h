#pragma once

#include "runtime_core/node/child_port.h"
#include "runtime_core/scenario/roster.h"
#include "runtime_core/trace/record.h"
#include "runtime_sim/events/partition.h"
#include "runtime_sim/network/network.h"
#include "runtime_sim/node/handover.h"

namespace manyways {

// What an engine simulates. The objects that it refers to must outlive the engine.
struct EngineSetup {
  const Roster& roster;
  const Network& network;
  Partition partition = {};
  // Events after this time are never queued.
  Time horizon = roster.scenario().end();
  TraceSink* trace = nullptr;
  // Required if the scenario has a previous build. Every member begins there.
  ChildPort* child = nullptr;
  // Only for the heap engine, which takes the nodes out of it. The scenario then starts no node, and the times of its
  // faults count from the hand-over.
  Handover* handover = nullptr;
  bool keeps_time_series = false;
  bool keeps_samples = false;
  // Makes the window engine run a block's nodes in the opposite order. Only nodes that share memory can notice that.
  bool runs_backwards = false;
};

}  // namespace manyways
