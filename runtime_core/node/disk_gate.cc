#include "runtime_core/node/disk_gate.h"

#include <utility>

#include "runtime_core/node/connection_rules.h"
#include "runtime_core/trace/checkpoint.pb.h"
#include "runtime_core/trace/stream_messages.h"

namespace manyways {
namespace {

// A stream counts its own bytes, and does not break with the connection to the same peer.
bool IsForStream(const Caller& to, internal::Payload message) { return to.reliable && IsStreamMessage(message.type); }

}  // namespace

DiskGate::DiskGate(const trace::Checkpoint& checkpoint) : begun_(checkpoint.disk().syncs_begun()) {
  for (const trace::Checkpoint::Held& held : checkpoint.disk().held()) {
    closed_until_ = held.sync();
    const Caller to{Address::FromBits(held.to()), static_cast<Delivery>(held.delivery()), held.reliable(), held.call()};
    Hold(to, internal::PayloadCopy(held.message().type(), held.message().bytes()).payload());
  }
  closed_until_ = checkpoint.disk().closed_until();
  for (const auto& action : checkpoint.disk().actions()) actions_.push_back({action.sync(), TimerId{action.timer()}});
}

void DiskGate::SaveTo(trace::Checkpoint& checkpoint) const {
  trace::Checkpoint::Disk& disk = *checkpoint.mutable_disk();
  disk.set_syncs_begun(begun_);
  disk.set_closed_until(closed_until_);
  for (const auto& [sync, to, message, queued_bytes] : held_) {
    trace::Checkpoint::Held& held = *disk.add_held();
    held.set_sync(sync);
    held.set_to(to.address.bits());
    held.set_delivery(static_cast<uint32_t>(to.delivery));
    held.set_reliable(to.reliable);
    held.set_call(to.call);
    held.mutable_message()->set_type(message.payload().type);
    held.mutable_message()->set_bytes(message.payload().bytes, message.payload().size);
  }
  for (const auto& [sync, id] : actions_) {
    trace::Checkpoint::Action& action = *disk.add_actions();
    action.set_sync(sync);
    action.set_timer(static_cast<uint64_t>(id));
  }
}

void DiskGate::Hold(const Caller& to, internal::Payload message, uint64_t padding) {
  const uint64_t bytes = ConnectionRules::kBytesAroundMessage + message.size + padding;
  held_.push_back({closed_until_, to, {message.type, message.view()}, bytes});
  if (!IsForStream(to, message)) (to.reliable ? reliable_bytes_[to] : datagram_bytes_) += bytes;
}

std::optional<DiskGate::Held> DiskGate::Release(uint64_t sync) {
  if (held_.empty() || held_.front().sync > sync) return std::nullopt;
  Held held = std::move(held_.front());
  held_.pop_front();
  if (IsForStream(held.to, held.message.payload())) return held;
  uint64_t& bytes = held.to.reliable ? reliable_bytes_[held.to] : datagram_bytes_;
  bytes -= held.queued_bytes;
  if (held.to.reliable && bytes == 0) reliable_bytes_.erase(held.to);
  return held;
}

void DiskGate::DropReliable(Address peer) {
  if (reliable_bytes_.erase(peer) == 0) return;
  std::erase_if(held_, [peer](const Held& held) {
    return held.to.reliable && held.to.address == peer && !IsForStream(held.to, held.message.payload());
  });
}

uint64_t DiskGate::reliable_bytes(Address peer) const {
  const auto found = reliable_bytes_.find(peer);
  return found == reliable_bytes_.end() ? 0 : found->second;
}

std::optional<TimerId> DiskGate::NextAction(uint64_t sync) {
  if (actions_.empty() || actions_.front().sync > sync) return std::nullopt;
  const TimerId id = actions_.front().id;
  actions_.pop_front();
  return id;
}

}  // namespace manyways
