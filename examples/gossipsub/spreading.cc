#include <algorithm>
#include <utility>

#include "examples/gossipsub/router.h"

namespace gossipsub {
namespace {

const manyways::Counter kDuplicates("duplicates");
const manyways::Counter kBlocksAskedFor("blocks_asked_for");

template <typename M>
M WithId(uint32_t id) {
  M message;
  message.set_id(id);
  return message;
}

}  // namespace

void Router::ScheduleBlocks() {
  for (uint32_t id = 0; id < params().blocks(); ++id) {
    const Time due(ToDuration(params().first_block()) + id * ToDuration(params().block_interval()));
    if (manyways::Hash(Seed(), id) % Population() != Self().member() || due < Now()) continue;
    After(due - Now(), [this, id] {
      auto block = WithId<Block>(id);
      block.set_bytes(params().block_bytes());
      SightingOf(id).is_seen = true;
      Publish(WithId<Published>(id));
      Forward(block);
    });
  }
}

void Router::On(Address from, const Block& block) {
  Sighting& sighting = SightingOf(block.id());
  sighting.holders.insert(from);
  if (std::exchange(sighting.is_seen, true)) return kDuplicates.Add();
  if (block.bytes() >= params().idontwant_bytes()) {
    IDontWant refusal;
    refusal.add_ids(block.id());
    for (const Address peer : Mesh()) {
      if (peer != from) Tell(peer, refusal);
    }
  }
  After(ToDuration(params().validation()), [this, block] {
    Publish(WithId<Delivered>(block.id()));
    Forward(block);
  });
}

void Router::Forward(const Block& block) {
  cache_.Put(block);
  const Sighting& sighting = SightingOf(block.id());
  for (const Address peer : Mesh()) {
    if (!sighting.holders.contains(peer)) Tell(peer, block);
  }
}

void Router::On(Address from, const IDontWant& refusal) {
  for (const uint32_t id : refusal.ids()) SightingOf(id).holders.insert(from);
}

void Router::EmitGossip() {
  const std::vector<uint32_t> ids = cache_.IdsOfLatest(params().mcache_gossip());
  if (ids.empty()) return;
  std::vector<Address> others;
  for (const auto& [address, peer] : peers_) {
    if (!peer.is_in_mesh) others.push_back(address);
  }
  Random().Shuffle(others);
  const auto by_share = static_cast<size_t>(params().gossip_factor() * static_cast<double>(others.size()));
  others.resize(std::min(others.size(), std::max<size_t>(params().d_lazy(), by_share)));
  IHave offer;
  offer.mutable_ids()->Assign(ids.begin(), ids.end());
  for (const Address peer : others) Tell(peer, offer);
}

void Router::On(Address from, const IHave& offer) {
  IWant request;
  for (const uint32_t id : offer.ids()) {
    if (!SightingOf(id).is_seen) request.add_ids(id);
  }
  kBlocksAskedFor.Add(request.ids_size());
  if (!request.ids().empty()) Tell(from, request);
}

void Router::On(Address from, const IWant& request) {
  for (const uint32_t id : request.ids()) {
    if (const Block* const block = cache_.Get(id)) Tell(from, *block);
  }
}

Router::Sighting& Router::SightingOf(uint32_t id) {
  return sightings_.try_emplace(id, Sighting{Now() + ToDuration(params().seen_ttl())}).first->second;
}

}  // namespace gossipsub
