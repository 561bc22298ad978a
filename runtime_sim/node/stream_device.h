#pragma once

#include <cstdint>
#include <functional>

#include "runtime_sim/devices/simulated_streams.h"
#include "runtime_sim/node/input_gate.h"
#include "runtime_sim/node/node_cursor.h"
#include "runtime_sim/node/segment_sender.h"

namespace manyways {

// Joins the running member's SimulatedStreams to its node on one side, and to the engine on the other.
class StreamDevice final : public StreamTransport, private SimulatedStreams::Port {
 public:
  StreamDevice(const NodeCursor& cursor, InputGate& inputs, const EngineSetup& setup)
      : cursor_(cursor),
        inputs_(inputs),
        roster_(setup.roster),
        segments_(cursor, setup.network, Segment::kSegmentBit | Segment::kStreamBit) {}

  void Listen(uint16_t port) override { device().Listen(port); }
  void StopListening(uint16_t port) override { device().StopListening(port); }
  void Connect(StreamId stream, Address to, uint16_t port, uint64_t count) override;
  bool StreamHasRoom(StreamId stream, uint64_t held_bytes) override;
  void Write(StreamId stream, std::string_view bytes, uint64_t count) override;
  void NoteTaken(StreamId stream, uint64_t bytes) override;
  void CloseForWriting(StreamId stream, uint64_t count) override;
  void Close(StreamId stream, bool resets, uint64_t count) override;

  void TakeSegment(Address from, internal::Payload segment) { device().Take(*this, from, segment); }
  // Executes an Event::Kind::kDevice.
  void Wake(const Event& event) { device().Wake(*this, event.count); }
  // Delivers news that the InputGate has held.
  void Resume(uint64_t name) { device().Resume(*this, name); }
  // Resets the streams that a `disconnect` fault concerns, in either direction.
  void Disconnect(const Fault& fault);
  // Resets the streams with the peers that `filter` accepts.
  void Cut(const std::function<bool(Address peer)>& filter);
  void EndLife();
  // Takes over the ports of a node that has run in a replay. Its streams have no other end here, so they fail.
  void Adopt();

 private:
  bool has_device() const { return cursor_.has_devices() && cursor_.devices().streams != nullptr; }
  // Makes it at the first call.
  SimulatedStreams& device() const;
  // Returns the endpoint that the running member knows `peer` to have.
  Endpoint EndpointOf(Address peer) const;

  Time Now() const override { return cursor_.clock(); }
  Time ReadyAt() const override { return cursor_.ReadyAt(); }
  bool SendSegment(Address to, const Segment& segment, std::string_view bytes) override {
    return segments_.Send(to, segment, bytes);
  }
  void WakeAt(Time time, uint64_t name) override;
  bool Postpone(uint64_t name) override { return inputs_.HoldStreamNews(name); }
  StreamId NextId() override { return cursor_.runtime().stream_inputs().NextId(cursor_.state()); }
  void Deliver(const SimulatedStreams::Identity& stream, const StreamNews& news) override;

  const NodeCursor& cursor_;
  InputGate& inputs_;
  const Roster& roster_;
  SegmentSender segments_;
};

}  // namespace manyways
