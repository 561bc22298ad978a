#pragma once

#include <memory>
#include <optional>

#include "runtime_core/node/disk_gate.h"
#include "runtime_sim/devices/simulated_connections.h"
#include "runtime_sim/devices/simulated_disk.h"
#include "runtime_sim/devices/simulated_streams.h"

namespace manyways {

// A simulated member's connections, streams and disk. They are created on first use, so most protocols pay nothing.
struct Devices {
  Devices(const ConnectionRules& rules, uint64_t key, Duration sync_time) : connections(rules, key), disk(sync_time) {}

  SimulatedConnections connections;
  std::unique_ptr<SimulatedStreams> streams;  // Null until they are used.
  uint64_t segments = 0;                      // How many counts the segments of both have used.
  SimulatedDisk disk;
  std::optional<DiskGate> gate;
};

}  // namespace manyways
