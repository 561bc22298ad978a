#include "runtime_core/node/connections.h"

#include "runtime_core/node/disk_gate.h"

namespace manyways {

using digest::Mix;
using digest::Step;

uint64_t NodeConnections::HeldBytes(Address peer) {
  const NodeState& state = context_.state();
  if (state.in_child) return context_.child->BacklogOf(context_, state, peer, {}).for_peer;
  return state.gated ? context_.ports.storage.gate().reliable_bytes(peer) : 0;
}

bool NodeConnections::QueueHasRoom(Address peer) {
  return context_.ports.connections.QueueHasRoom(peer, HeldBytes(peer));
}

bool NodeConnections::HasRoom(Address peer) {
  if (!context_.state().running) return false;
  if (peer == Address::Host()) return true;
  const bool has_room = QueueHasRoom(peer);
  context_.recorder.AddAnswer(TraceRecord::Question::kHasRoom, has_room ? std::nullopt : std::optional(""));
  return has_room;
}

bool NodeConnections::Send(const Caller& to, internal::Payload message) {
  sender_.RequireRoomForPadding(to, message);
  if (!HasRoom(to)) return false;
  context_.state().hash = Mix(context_.state().hash, Step::kSendReliably, to, message);
  sender_.HoldOrTransmit(to, message);
  return true;
}

void NodeConnections::NoteUnsentReply(const Caller& caller) {
  if (!context_.state().running) return;
  context_.CountDrop(Drop::kQueueFull);
  // A call would time out. Nobody waits for the answer to a plain message, so only a break can reveal the gap.
  if (caller.delivery != Delivery::kRequest) context_.ports.connections.BreakConnection(caller);
}

void NodeConnections::OfferRoom(NodeState& state, Address peer) {
  context_.node = &state;
  if (state.running && QueueHasRoom(peer)) Room(state, peer);
}

void NodeConnections::Broken(NodeState& state, Address peer) {
  if (!state.running) return;
  if (!context_.Admit(state, {.kind = TraceRecord::Kind::kBroken, .from = peer})) return;
  context_.Run(state, [&] {
    // The held messages were sent after ones that may be lost, so they must not arrive on the next connection.
    if (state.gated) context_.ports.storage.gate().DropReliable(peer);
    context_.BeginEvent(state, Step::kBroken, 0);
    state.hash = Mix(state.hash, peer.bits());
    context_.RoleOf(state).node(state.object()).OnBroken(peer);
  });
}

void NodeConnections::Room(NodeState& state, Address peer) {
  if (!state.running) return;
  if (!context_.Admit(state, {.kind = TraceRecord::Kind::kRoom, .from = peer})) return;
  context_.Run(state, [&] {
    context_.BeginEvent(state, Step::kRoom, 0);
    state.hash = Mix(state.hash, peer.bits());
    context_.RoleOf(state).node(state.object()).OnRoom(peer);
  });
}

}  // namespace manyways
