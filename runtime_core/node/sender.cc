#include "runtime_core/node/sender.h"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "runtime_core/node/disk_gate.h"
#include "runtime_core/node/streams.h"

namespace manyways {

void MessageSender::Send(const Caller& to, internal::Payload message) {
  NodeState& state = context_.state();
  if (!state.running) return;
  RequireRoomForPadding(to, message);
  state.hash = digest::Mix(state.hash, digest::Step::kSend, to, message);
  HoldOrTransmit(to, message);
}

void MessageSender::RequireRoomForPadding(const Caller& to, internal::Payload message) const {
  const internal::PaddingSpec* const padding = context_.protocol().FindPadding(message.type);
  if (padding == nullptr) return;
  const uint64_t size = message.size + std::min(padding->bytes(message), UINT64_MAX - message.size);
  if (!to.reliable && size > kMaxDatagramBytes) throw DatagramTooLarge(padding->type.name, size);
  if (to.reliable && size > rules_.max_message_bytes) {
    throw MessageTooLarge(padding->type.name, size, rules_.max_message_bytes);
  }
}

void MessageSender::HoldOrTransmit(const Caller& to, internal::Payload message) {
  if (!context_.state().gated) return Transmit(Output::Kind::kSend, to, message);
  context_.recorder.AddMessage(Output::Kind::kHold, to, message, 0);
  DiskGate& gate = context_.ports.storage.gate();
  // For a reliable message, the caller has already asked whether the peer's queue has room.
  if (!to.reliable && rules_.IsFull(gate.datagram_bytes())) return context_.CountDrop(Drop::kQueueFull);
  gate.Hold(to, message, to.reliable ? context_.protocol().PaddingOf(message) : 0);
}

void MessageSender::Release(const Caller& to, internal::Payload message) {
  Transmit(Output::Kind::kRelease, to, message);
}

inline void MessageSender::Transmit(Output::Kind kind, const Caller& to, internal::Payload message) {
  NodeState& state = context_.state();
  const bool needs_codec = context_.codec() != nullptr && !to.reliable;
  if (context_.recorder.is_recording())
    context_.recorder.AddMessage(kind, to, message, needs_codec ? 0 : state.sent + 1);
  const uint64_t size = context_.FullSizeOf(message);
  if (state.watched) context_.ports.listener->OnSend(message.type, size);
  if (needs_codec) return Encode(to, message);
  context_.counters.CountMessage(context_.clock(), message.type, size);
  const uint64_t count = ++state.sent;
  if (!to.reliable) return context_.ports.datagrams.Transmit(to, count, message);
  IsStreamMessage(message.type) ? streams_.Transmit(to, count, message)
                                : context_.ports.connections.TransmitReliably(to, count, message);
}

void MessageSender::Encode(const Caller& to, internal::Payload message) {
  NodeState& state = context_.state();
  std::string datagram;
  Codec* const codec = state.codec(context_.RoleOf(state));
  if (codec == nullptr || context_.codec()->encode(*codec, to, message, datagram) != internal::Dispatched::kHandled) {
    throw std::logic_error("a node sent a message that is not among its codec's Messages");
  }
  TransmitEncoded(to, datagram);
  context_.counters.CountMessage(context_.clock(), message.type, datagram.size());
}

void MessageSender::TransmitEncoded(Address to, std::string_view datagram) {
  if (datagram.size() > kMaxDatagramBytes) throw DatagramTooLarge("from the codec", datagram.size());
  const internal::PayloadCopy copy(0, datagram);
  const uint64_t count = ++context_.state().sent;
  context_.recorder.AddMessage(Output::Kind::kEncoded, {to}, copy.payload(), count);
  context_.ports.datagrams.Transmit({to}, count, copy.payload());
}

}  // namespace manyways
