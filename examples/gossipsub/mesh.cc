#include <algorithm>

#include "examples/gossipsub/router.h"

namespace gossipsub {

void Router::OnStart() {
  Dial();
  ScheduleBlocks();
  const manyways::Duration interval = ToDuration(params().heartbeat_interval());
  Every(interval, Random().Between(interval / 10, interval), [this] { Heartbeat(); });
}

void Router::Heartbeat() {
  Dial();
  MaintainMesh();
  EmitGossip();
  cache_.Shift(params().mcache_len());
  std::erase_if(sightings_, [](const auto& entry) { return entry.second.expires <= Now(); });
}

// The specification leaves it to others to discover peers. Here a node knows all members, and draws some.
void Router::Dial() {
  while (dialed_.size() < std::min<size_t>(params().dials(), Members().size() - 1)) {
    const Address member = RandomMember();
    if (member != Self() && dialed_.insert(member).second) Tell(member, Subscribe());
  }
}

void Router::On(Address from, const Subscribe& subscribe) {
  peers_.try_emplace(from);
  if (subscribe.is_answer()) return;
  Subscribe answer;
  answer.set_is_answer(true);
  Tell(from, answer);
}

void Router::OnBroken(Address peer) {
  peers_.erase(peer);
  dialed_.erase(peer);
}

void Router::MaintainMesh() {
  std::vector<Address> mesh = Mesh();
  if (mesh.size() > params().d_high()) {
    Random().Shuffle(mesh);
    for (; mesh.size() > params().d(); mesh.pop_back()) PruneFrom(mesh.back(), peers_[mesh.back()]);
  }
  if (mesh.size() >= params().d_low()) return;
  std::vector<Address> candidates;
  for (const auto& [address, peer] : peers_) {
    if (!peer.is_in_mesh && peer.backoff_ends <= Now()) candidates.push_back(address);
  }
  Random().Shuffle(candidates);
  candidates.resize(std::min(candidates.size(), params().d() - mesh.size()));
  for (const Address address : candidates) {
    peers_[address].is_in_mesh = true;
    Tell(address, Graft());
  }
}

void Router::On(Address from, const Graft& /*graft*/) {
  Peer& peer = peers_[from];
  peer.is_in_mesh = true;
  if (Now() < peer.backoff_ends) PruneFrom(from, peer);
}

void Router::On(Address from, const Prune& /*prune*/) {
  peers_[from] = {.is_in_mesh = false, .backoff_ends = Now() + ToDuration(params().prune_backoff())};
}

void Router::PruneFrom(Address address, Peer& peer) {
  peer = {.is_in_mesh = false, .backoff_ends = Now() + ToDuration(params().prune_backoff())};
  Tell(address, Prune());
}

std::vector<Address> Router::Mesh() const {
  std::vector<Address> mesh;
  for (const auto& [address, peer] : peers_) {
    if (peer.is_in_mesh) mesh.push_back(address);
  }
  return mesh;
}

}  // namespace gossipsub
