#include "runtime_sim/node/stream_device.h"

#include <memory>

#include "runtime_core/scenario/streams.h"

namespace manyways {
namespace {

// Linux's range of ephemeral ports.
constexpr uint16_t kFirstEphemeralPort = 32768;
constexpr uint16_t kEphemeralPorts = 28232;

}  // namespace

SimulatedStreams& StreamDevice::device() const {
  std::unique_ptr<SimulatedStreams>& streams = cursor_.devices().streams;
  if (streams == nullptr) {
    const uint64_t key = Hash(StreamKey(roster_.seed, Stream::kByteStreams), cursor_.state().member);
    streams = std::make_unique<SimulatedStreams>(StreamRules(roster_.scenario().config()), key);
  }
  return *streams;
}

Endpoint StreamDevice::EndpointOf(Address peer) const {
  const Endpoint first = roster_.EndpointOf(peer);
  return cursor_.state().watched ? cursor_.faults().moves.EndpointOf(peer.member()).value_or(first) : first;
}

void StreamDevice::Connect(StreamId stream, Address to, uint16_t port, uint64_t count) {
  const bool is_routable = roster_.members.contains(to);
  device().Connect(*this, stream, to, port, count, is_routable ? std::nullopt : std::optional(StreamStatus::kRefused));
}

bool StreamDevice::StreamHasRoom(StreamId stream, uint64_t held_bytes) {
  // The stream's StreamConnect may still wait at the disk gate.
  bool has_room = !StreamRules(roster_.scenario().config()).IsFull(held_bytes);
  device().Change(*this, stream, [&](SimulatedSocket& socket) { has_room = socket.HasRoom(held_bytes); });
  return has_room;
}

void StreamDevice::Write(StreamId stream, std::string_view bytes, uint64_t count) {
  device().Change(*this, stream, [&](SimulatedSocket& socket) { socket.Write(bytes, count, ReadyAt()); });
}

void StreamDevice::NoteTaken(StreamId stream, uint64_t bytes) {
  device().Change(*this, stream, [&](SimulatedSocket& socket) { socket.NoteTaken(bytes); });
}

void StreamDevice::CloseForWriting(StreamId stream, uint64_t count) {
  device().Change(*this, stream, [&](SimulatedSocket& socket) { socket.CloseForWriting(count, ReadyAt()); });
}

void StreamDevice::Close(StreamId stream, bool resets, uint64_t count) {
  if (resets) return device().Reset(*this, stream);
  device().Change(*this, stream, [&](SimulatedSocket& socket) { socket.Close(count, ReadyAt()); });
}

void StreamDevice::Disconnect(const Fault& fault) {
  const ActiveFaults& active = cursor_.faults().active;
  Cut([&](Address peer) {
    return peer.is_member() && (active.Concerns(fault, config::Fault::OUTGOING, peer.member()) ||
                                active.Concerns(fault, config::Fault::INCOMING, peer.member()));
  });
}

void StreamDevice::Cut(const std::function<bool(Address peer)>& filter) {
  if (has_device()) device().Cut(*this, filter);
}

void StreamDevice::EndLife() {
  if (has_device()) device().EndLife(*this);
}

void StreamDevice::Adopt() {
  size_t slot = 0;
  const StreamTable* const table = StreamTable::Find(cursor_.state().timers, slot);
  if (table == nullptr) return;
  for (const auto& [port, on_accepted] : table->listeners) Listen(port);
  for (const auto& [id, stream] : table->streams)
    device().Connect(*this, id, stream.address, 0, 0, StreamStatus::kReset);
}

void StreamDevice::WakeAt(Time time, uint64_t name) {
  cursor_.Queue(
      {.time = time, .node = cursor_.index(), .from = Event::kStream, .count = name, .kind = Event::Kind::kDevice});
}

void StreamDevice::Deliver(const SimulatedStreams::Identity& stream, const StreamNews& news) {
  StreamInputs& inputs = cursor_.runtime().stream_inputs();
  NodeState& state = cursor_.state();
  const StreamInputs::Source source{stream.id, stream.peer, news.count};
  switch (news.kind) {
    case StreamNews::Kind::kOpened: {
      const auto dialers_port = static_cast<uint16_t>(kFirstEphemeralPort + stream.dialers_name % kEphemeralPorts);
      const Endpoint peer{EndpointOf(stream.peer).ip, stream.dials ? stream.port : dialers_port};
      return inputs.Open(state, source, stream.dials ? 0 : stream.port, peer);
    }
    case StreamNews::Kind::kBytes:
      return inputs.Receive(state, source, news.bytes);
    case StreamNews::Kind::kEnded:
      return inputs.End(state, source);
    case StreamNews::Kind::kRoom:
      return inputs.OfferRoom(state, source);
    case StreamNews::Kind::kFailed:
      return inputs.Fail(state, source, news.cause);
  }
}

}  // namespace manyways
