#pragma once

#include <cstdint>

#include "runtime_sim/node/datagram_router.h"
#include "runtime_sim/node/node_cursor.h"

namespace manyways {

// Checks what a watched node does against the triggers that are armed at it. When one fires, it queues what follows at
// each member concerned, which may be on another thread or rank. It also keeps track of who was the last to publish a
// fact.
class FaultTriggers final : public ActivityListener, public FaultPointSource {
 public:
  FaultTriggers(const NodeCursor& cursor, DatagramRouter& router) : cursor_(cursor), router_(router) {}

  void OnSend(uint32_t type, uint64_t /*bytes*/) override { Check(NodeAction::kSends, type); }
  void OnReceive(uint32_t type, uint64_t /*bytes*/) override { Check(NodeAction::kReceives, type); }
  void OnPublish(internal::Payload fact) override;
  void OnRestart() { Check(NodeAction::kRestarts, 0); }
  bool PointStrikes(uint32_t point) override;
  std::optional<std::vector<uint32_t>> ForecastPoints() override;

  // Arms the `ends_when` of a fault that has just begun at the running member.
  void ArmEnding(uint32_t fault);
  // Executes a FaultStep::kNoteFact.
  void NoteFactOfAnother(const Event& event);

 private:
  void Check(NodeAction action, uint32_t number);
  void Fire(const ArmedTriggers::Id& id);
  void QueueStepAt(uint32_t member, FaultStep step, const ArmedTriggers::Id& id, Duration delay);

  const NodeCursor& cursor_;
  DatagramRouter& router_;
};

}  // namespace manyways
