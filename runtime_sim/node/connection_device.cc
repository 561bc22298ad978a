#include "runtime_sim/node/connection_device.h"

namespace manyways {

void ConnectionDevice::TransmitReliably(const Caller& to, uint64_t count, internal::Payload payload) {
  if (to.address == Address::Host() && to.delivery == Delivery::kReply && on_answer_) {
    return on_answer_(to.call, payload);
  }
  device().Send(*this, to, members_.contains(to), count, payload,
                cursor_.runtime().context().protocol().PaddingOf(payload));
}

void ConnectionDevice::TakeSegment(Address from, internal::Payload segment) {
  device().Take(*this, from, segment, cursor_.state().running);
}

void ConnectionDevice::Disconnect(const Fault& fault) {
  const auto concerns = [&](config::Fault::Direction direction) {
    return [&, direction](Address peer) {
      return peer.is_member() && cursor_.faults().active.Concerns(fault, direction, peer.member());
    };
  };
  device().Cut(*this, concerns(config::Fault::OUTGOING), concerns(config::Fault::INCOMING));
}

void ConnectionDevice::Cut(const SimulatedConnections::Filter& filter) {
  if (cursor_.has_devices()) device().Cut(*this, filter, filter);
}

void ConnectionDevice::EndLife() {
  if (cursor_.has_devices()) device().EndLife(*this);
}

void ConnectionDevice::WakeAt(Time time, Address peer) {
  cursor_.Queue({.time = time,
                 .node = cursor_.index(),
                 .from = Event::kConnection,
                 .count = peer.bits(),
                 .kind = Event::Kind::kDevice});
}

}  // namespace manyways
