#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "api/manyways.h"
#include "examples/gossipsub/gossipsub.pb.h"
#include "examples/gossipsub/message_cache.h"

namespace gossipsub {

using manyways::Address;
using manyways::Time;
using manyways::ToDuration;

// A gossipsub router for one topic, to which all nodes subscribe.
class Router : public manyways::Node {
 public:
  using Messages = manyways::MessageList<Subscribe, Graft, Prune, Block, IHave, IWant, IDontWant>;

  // mesh.cc has the peers, and which of them are in the mesh.
  void OnStart() override;
  void OnBroken(Address peer) override;
  void On(Address from, const Subscribe& subscribe);
  void On(Address from, const Graft& graft);
  void On(Address from, const Prune& prune);

  // spreading.cc has the blocks, and the gossip about them.
  void On(Address from, const Block& block);
  void On(Address from, const IHave& offer);
  void On(Address from, const IWant& request);
  void On(Address from, const IDontWant& refusal);

  std::vector<Address> Mesh() const;

 private:
  struct Peer {
    bool is_in_mesh = false;
    Time backoff_ends;  // Neither side may graft the other before this time.
  };
  // What is known of a block that has been seen or heard of.
  struct Sighting {
    Time expires;
    bool is_seen = false;
    std::set<Address> holders = {};  // The peers that have sent it, or do not want it.
  };

  static const GossipsubParams& params() { return Params<GossipsubParams>(); }
  // As in libp2p, a message for which a peer's queue has no room is dropped.
  template <typename M>
  static void Tell(Address peer, const M& message) {
    static_cast<void>(SendReliably(peer, message));
  }

  void Heartbeat();
  void Dial();
  void MaintainMesh();
  void PruneFrom(Address address, Peer& peer);

  void ScheduleBlocks();
  void Forward(const Block& block);
  void EmitGossip();
  Sighting& SightingOf(uint32_t id);

  std::map<Address, Peer> peers_;
  std::set<Address> dialed_;
  std::map<uint32_t, Sighting> sightings_;
  MessageCache cache_;
};

}  // namespace gossipsub
