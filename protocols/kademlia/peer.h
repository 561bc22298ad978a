#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "api/manyways.h"
#include "protocols/kademlia/kademlia.pb.h"
#include "protocols/kademlia/messages.h"
#include "protocols/kademlia/routing_table.h"
#include "protocols/kademlia/shortlist.h"
#include "protocols/kademlia/tracker.h"

namespace kademlia {

using manyways::Duration;
using manyways::Task;

inline const manyways::Counter kRequests("requests");
inline const manyways::Counter kTimeouts("timeouts");

// A node of BitTorrent's DHT, as BEP 5 specifies it.
//
// A role is one class, because the runtime calls its handlers and they all share its state. Its source files follow the
// sections of the protocol's description.
class Peer : public manyways::Node {
 public:
  using Messages = manyways::MessageList<FindNode, Ping, GetPeers, AnnouncePeer, Locate, Search>;

  static uint64_t Key(uint64_t seed, uint32_t member) { return Id::KeyOfMember(seed, member); }
  static Duration LeastTimeout(const KademliaParams& params) { return manyways::ToDuration(params.timeout()); }
  std::span<const std::byte> BusyMemory() const { return table_.memory(); }

  const Id& id() const { return table_.owner(); }
  const RoutingTable& table() const { return table_; }

  // upkeep.cc
  void OnStart() override;

  // serving.cc
  Pong On(Address from, const Ping& query);
  Nodes On(Address from, const FindNode& query);
  Peers On(Address from, const GetPeers& query);
  Stored On(Address from, const AnnouncePeer& query);

  // lookups.cc. These handlers answer only the embedding program.
  Task<std::optional<Located>> On(Address from, const Locate& request);
  Task<std::optional<Swarm>> On(Address from, const Search& request);

 private:
  static const KademliaParams& params() { return Params<KademliaParams>(); }
  // Returns whether we may send queries to `contact`. `teller` is the node that named the contact, or the contact
  // itself.
  static bool CanBeAsked(const Contact& contact, Address source) {
    return contact.id != kReadOnly && (contact.port == 0 || CanReach(contact, source));
  }
  static bool CanReach(const Contact& outsider, Address source);
  // Returns the contact for a query's sender, or std::nullopt if the sender must not be added to the table.
  static std::optional<Contact> ContactOf(Address from, const Id& id) {
    if (!from.is_member() && !(from.is_ipv4() && from.port() != 0)) return std::nullopt;
    const Contact sender = Contact::At(id, from);
    return CanBeAsked(sender, from) ? std::optional(sender) : std::nullopt;
  }

  template <typename Query>
  static manyways::PendingCall<typename Query::Reply> Ask(Address to, const Query& query) {
    kRequests.Add();
    return Call<typename Query::Reply>(to, query, LeastTimeout(params()));
  }

  // upkeep.cc
  static Id ChooseId();
  void OnQueryFrom(Address from, const Id& id);
  // Updates the table after a query to `asked`. `answerer` is the id in the reply, or null after a time-out. Returns
  // whether the reply came with the expected id.
  bool OnQueryResult(const Contact& asked, const Id* answerer);
  void Consider(const Contact& newcomer, bool has_replied);
  Task<> TryInsert(Contact newcomer, bool has_replied);
  Task<> Maintain();
  Task<> Join();
  Task<> Greet();

  // prefill.cc
  void Prefill();

  // serving.cc
  Tracker& tracker();

  // lookups.cc
  template <typename Query, typename OnReply>
  Task<int> Converge(Id target, Contacts* closest, OnReply on_reply);
  Task<int> FindNodes(const Id& target, Contacts* closest = nullptr);
  Shortlist BeginLookup(const Id& target) const;
  Task<Swarm> FindSwarm(Search search);
  Task<> FollowTorrents();
  void AwaitNextLookup();
  Task<> LookUpAtRandom();

  RoutingTable table_{ChooseId(), Seed()};
  std::unique_ptr<Tracker> tracker_;  // Created by the first GetPeers or AnnouncePeer.
  uint64_t crowded_buckets_ = 0;      // One bit for each bucket whose contacts are being pinged to make room.
  uint8_t vetting_ = 0;
  bool is_maintaining_ = false;
  bool has_joined_ = false;
};
static_assert(sizeof(Peer) <= 64, "a simulator stores nodes in whole cache lines, and there may be millions");

}  // namespace kademlia
