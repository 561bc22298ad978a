#pragma once

#include <cstddef>
#include <span>

#include "api/internal/specs.h"
#include "runtime_sim/events/event.h"
#include "runtime_sim/node/member_tables.h"

namespace manyways {

// Prefetches what a batch of events will use, for protocols that name BusyMemory(). Such an event reaches its memory
// through a chain of pointers: node, timer, call, waiter, task. The prefetcher follows each link for the whole batch in
// one loop. The misses of a loop overlap, and no loop branches on an event's kind, which a processor cannot predict.
class BatchPrefetcher {
 public:
  // The memory of this many events fits the first two levels of the cache easily.
  static constexpr size_t kMostEvents = 32;

  // `node_bytes` is how much of each node to prefetch.
  BatchPrefetcher(const MemberTables& tables, std::span<const internal::RoleSpec> roles, size_t node_bytes)
      : nodes_(tables.nodes), links_(tables.links), nats_(tables.nats), roles_(roles), node_bytes_(node_bytes) {}

  // Call it between handlers, for at most kMostEvents.
  void PrefetchFor(std::span<const Event* const> events) const;

 private:
  const NodeTable& nodes_;
  std::span<const AccessLink> links_;
  std::span<const NatTable> nats_;
  std::span<const internal::RoleSpec> roles_;
  size_t node_bytes_;
};

}  // namespace manyways
