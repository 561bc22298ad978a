#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "runtime_sim/node/connection_device.h"
#include "runtime_sim/node/datagram_router.h"
#include "runtime_sim/node/input_gate.h"
#include "runtime_sim/node/stream_device.h"

namespace manyways {

// Carries out `readdress` faults. A member that moves is cut off from every peer. Each peer learns of the move after a
// while, and confirms it, which joins the two again. Both notices are FaultSteps, so that each member's state changes
// only in its own events.
class MemberMoves final : public MemberSource {
 public:
  MemberMoves(const NodeCursor& cursor, InputGate& inputs, DatagramRouter& router, ConnectionDevice& connections,
              StreamDevice& streams, MemberRange members)
      : cursor_(cursor),
        inputs_(inputs),
        router_(router),
        connections_(connections),
        streams_(streams),
        members_(members) {}

  // Moves the running member.
  void Move(const Fault& fault);
  // These two execute the FaultSteps kLearnMove and kConfirmMove.
  void Learn(const Event& notice);
  void TakeConfirmation(const Event& notice);

  std::optional<std::string> MemberChangesSoFar() override;

 private:
  // Breaks the connections and streams with the peers that `filter` accepts, and tells the node where `mover` is.
  void Follow(uint32_t mover, const SimulatedConnections::Filter& filter);
  Event Notice(uint32_t to, FaultStep step, uint32_t move, Duration delay) const;

  const NodeCursor& cursor_;
  InputGate& inputs_;
  DatagramRouter& router_;
  ConnectionDevice& connections_;
  StreamDevice& streams_;
  MemberRange members_;
};

}  // namespace manyways
