#pragma once

#include <cstdint>

#include "runtime_sim/node/datagram_router.h"
#include "runtime_sim/node/node_cursor.h"

namespace manyways {

// Checks what a watched node does against the triggers that are armed at it. When one fires, it queues the fault's
// beginning at each victim, which may be on another thread or rank.
class FaultTriggers final : public ActivityListener, public FaultPointSource {
 public:
  FaultTriggers(const NodeCursor& cursor, DatagramRouter& router) : cursor_(cursor), router_(router) {}

  void OnSend(uint32_t type) override { Check(NodeAction::kSends, type); }
  void OnReceive(uint32_t type) override { Check(NodeAction::kReceives, type); }
  void OnPublish(uint32_t type) override { Check(NodeAction::kPublishes, type); }
  bool PointStrikes(uint32_t point) override;
  std::optional<std::vector<uint32_t>> ForecastPoints() override;

 private:
  void Check(NodeAction action, uint32_t number);
  void QueueStepAt(uint32_t member, FaultStep step, uint32_t fault, Duration delay);

  const NodeCursor& cursor_;
  DatagramRouter& router_;
};

}  // namespace manyways
