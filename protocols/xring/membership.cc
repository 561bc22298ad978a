// Joining the ring and staying in it.

#include "protocols/xring/peer.h"

namespace xring {

using manyways::ToDuration;

void Peer::OnStart() {
  const manyways::Duration period = ToDuration(params().heartbeat());
  // A random phase, or nodes that start together would beat together for ever.
  Every(period, Random().Between(period / 2, period * 3 / 2), BeatDue{});
  AskToJoin();
  ScheduleLookup();
}

void Peer::AskToJoin() const {
  // Members start in the order of their numbers, so an earlier one is likelier to be up; but all of those may be gone.
  const bool ask_earlier = Self().member() > 0 && Random().Chance(0.5);
  const Address contact = ask_earlier ? Members()[Random().Below(Self().member())] : RandomMember();
  if (contact != Self()) Forward(contact, {.origin = Self(), .key = id_, .purpose = Purpose::kJoin});
}

void Peer::On(const BeatDue& /*due*/) {
  if (leafset_.Age(params().stale_cycles())) {
    OnLeavesChanged();
    // If a whole side has gone, only the fingers reach across the gap.
    for (uint32_t level = 0; level < Fingers::kLevels; ++level) GreetIfWanted(fingers_[level]);
  }
  if (leafset_.empty()) AskToJoin();
  const Heartbeat heartbeat = leafset_.AsHeartbeat();
  for (const Leafset::Leaf& leaf : leafset_.leaves()) Send(leaf.address(), heartbeat);
}

void Peer::On(Address from, const Heartbeat& heartbeat) {
  if (!Members().contains(from)) return;
  Learn(from, heartbeat);
  // The sender takes us for a neighbour, but we know nearer nodes: have its true successor get in touch.
  if (!leafset_.contains(from)) Route({.origin = from, .key = ring::IdOf(from) + 1, .purpose = Purpose::kJoin});
}

void Peer::On(Address from, const Greeting& greeting) {
  if (!Members().contains(from)) return;
  // The answer lists the leaves from before, since one that the sender displaces is a neighbour of the sender's.
  Send(from, Welcome{leafset_.AsHeartbeat()});
  if (leafset_.Wants(from)) Learn(from, greeting.heartbeat);
}

void Peer::On(Address from, const Welcome& welcome) {
  // A node may be greeted many times before it answers. If each answer led to more greetings, they would multiply.
  if (Members().contains(from) && leafset_.Wants(from)) Learn(from, welcome.heartbeat);
}

void Peer::Learn(Address from, const Heartbeat& heartbeat) {
  if (leafset_.Hear(from)) OnLeavesChanged();
  for (const Address node : heartbeat.leaves) GreetIfWanted(node);
}

void Peer::GreetIfWanted(Address node) const {
  if (Members().contains(node) && leafset_.Wants(node)) Send(node, Greeting{leafset_.AsHeartbeat()});
}

void Peer::OnLeavesChanged() {
  Publish(leafset_.AsNeighbours());
  if (refreshing_fingers_) return;
  refreshing_fingers_ = true;
  // The first refresh waits a little, for the other leaves to answer.
  Every(ToDuration(params().finger_refresh()), ToDuration(params().heartbeat()) / 4, RefreshDue{});
}

}  // namespace xring
