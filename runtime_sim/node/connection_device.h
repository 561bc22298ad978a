#pragma once

#include <cstdint>
#include <functional>

#include "runtime_sim/devices/simulated_connections.h"
#include "runtime_sim/node/input_gate.h"
#include "runtime_sim/node/node_cursor.h"
#include "runtime_sim/node/segment_sender.h"

namespace manyways {

// Joins the running member's SimulatedConnections to its node on one side, and to the engine on the other.
class ConnectionDevice final : public ConnectionTransport, private SimulatedConnections::Port {
 public:
  // Is called, from within the node's handler, with each reply to a request of the test harness.
  using AnswerListener = std::function<void(uint64_t call, internal::Payload reply)>;

  ConnectionDevice(const NodeCursor& cursor, InputGate& inputs, const EngineSetup& setup)
      : cursor_(cursor),
        inputs_(inputs),
        members_(setup.roster.members),
        segments_(cursor, setup.network, Segment::kSegmentBit) {}

  void ListenForAnswers(AnswerListener listener) { on_answer_ = std::move(listener); }

  bool QueueHasRoom(Address peer, uint64_t held_bytes) override { return device().HasRoom(peer, held_bytes); }
  void TransmitReliably(const Caller& to, uint64_t count, internal::Payload payload) override;
  void BreakConnection(Address peer) override { device().BreakSoon(*this, peer); }

  void TakeSegment(Address from, internal::Payload segment);
  // Executes an Event::Kind::kDevice.
  void Wake(const Event& event) { device().Wake(*this, Address::FromBits(event.count)); }
  // These two carry out what the InputGate has held.
  void Read(Address peer) { device().Read(*this, peer); }
  void BreakIfDoomed(Address peer) { device().BreakIfDoomed(*this, peer); }
  // Cuts the connections that a `disconnect` fault concerns.
  void Disconnect(const Fault& fault);
  // Cuts the connections with the peers that `filter` accepts.
  void Cut(const SimulatedConnections::Filter& filter);
  void EndLife();

 private:
  SimulatedConnections& device() const { return cursor_.devices().connections; }

  Time Now() const override { return cursor_.clock(); }
  Time ReadyAt() const override { return cursor_.ReadyAt(); }
  bool SendSegment(Address to, const Segment& segment, std::string_view bytes) override {
    return segments_.Send(to, segment, bytes);
  }
  void WakeAt(Time time, Address peer) override;
  bool PostponeBreak(Address peer) override { return inputs_.HoldBreak(peer); }
  bool IsReading() const override { return !inputs_.IsClosed(); }
  void ReadLater(Address peer) override { inputs_.HoldUnreadBytes(peer); }
  void DeliverMessage(const Arrival& arrival) override { inputs_.Receive(arrival); }
  void DeliverBroken(Address peer) override { cursor_.runtime().connections().Broken(cursor_.state(), peer); }
  void DeliverRoom(Address peer) override { inputs_.OfferRoom(peer); }

  const NodeCursor& cursor_;
  InputGate& inputs_;
  MemberRange members_;
  SegmentSender segments_;
  AnswerListener on_answer_;
};

}  // namespace manyways
