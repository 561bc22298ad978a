// Iterative lookups, and what a node uses them for.

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "protocols/kademlia/open_queries.h"
#include "protocols/kademlia/peer.h"
#include "protocols/kademlia/routability.h"
#include "protocols/kademlia/shortlist.h"

namespace kademlia {
namespace {

using namespace std::chrono_literals;
using manyways::PendingCall;

// The limit for one lookup, which is needed because a malicious node can invent ever closer nodes.
constexpr int kMaxQueries = 200;

const manyways::Histogram<Duration> kLookupTime("lookup_seconds");
const manyways::Histogram<> kLookupMessages("messages_per_lookup");

}  // namespace

Shortlist Peer::BeginLookup(const Id& target) const {
  Shortlist shortlist(target, Seed());
  Contacts known = table_.Closest(target);
  // After an outage of our own link, all contacts look bad.
  if (known.empty()) known = table_.Closest(target, RoutingTable::kBad);
  for (const Contact& contact : known) shortlist.Add(contact);
  return shortlist;
}

// Runs an iterative lookup: queries ever closer nodes, a few at a time, until the eight closest live nodes have all
// answered. Returns the number of queries, and stores those nodes in `closest` unless that is null. Most lookups do not
// need the nodes, which as a returned value would take room in two coroutine frames.
template <typename Query, typename OnReply>
Task<int> Peer::Converge(Id target, Contacts* closest, OnReply on_reply) {
  OpenQueries<typename Query::Reply> open(params().parallel());
  Shortlist shortlist = BeginLookup(target);
  int queries = 0;
  while (true) {
    for (; !open.full() && queries < kMaxQueries; ++queries) {
      const std::optional<Contact> next = shortlist.TakeNext();
      if (!next) break;
      open.Add(*next, [&] { return Ask(next->address(), Query{id(), target}); });
    }
    const std::optional<size_t> ended = co_await FirstToEnd(open);
    if (!ended) break;

    const Contact& asked = open[*ended].asked;
    const auto& reply = open[*ended].call.result();
    if (OnQueryResult(asked, reply ? &reply->id : nullptr)) {
      on_reply(asked, *reply);
      shortlist.AddIf(reply->nodes,
                      [&](const Contact& node) { return node.id != id() && CanBeAsked(node, asked.address()); });
    } else {
      shortlist.NoteFailure(asked);
    }
    open.Remove(*ended);
  }
  if (closest != nullptr) *closest = shortlist.Result();
  co_return queries;
}

Task<int> Peer::FindNodes(const Id& target, Contacts* closest) {
  return Converge<FindNode>(target, closest, [](const Contact& /*from*/, const Nodes& /*reply*/) {});
}

Task<Swarm> Peer::FindSwarm(Search search) {
  Swarm swarm;
  std::map<Id, Token> tokens;
  const auto collect = [&](const Contact& from, const Peers& reply) {
    tokens[from.id] = reply.token;
    for (const Downloader& peer : reply.values) {
      if (!IsRoutable(peer.ip, peer.port, EndpointOf(from.address()))) continue;
      if (std::ranges::count(swarm.peers, peer) == 0) swarm.peers.Add(peer);
    }
  };
  Contacts closest;
  co_await Converge<GetPeers>(search.info_hash, &closest, collect);
  if (search.announce_port == 0) co_return swarm;

  std::vector<PendingCall<Stored>> calls;
  for (const Contact& node : closest) {
    const AnnouncePeer announcement{id(), search.info_hash, search.announce_port, tokens[node.id]};
    if (!announcement.token.empty()) calls.push_back(Ask(node.address(), announcement));
  }
  const size_t replies = co_await All(calls);
  kTimeouts.Add(static_cast<int64_t>(calls.size() - replies));
  for (const PendingCall<Stored>& call : calls) swarm.stored_at += call.result() && call.result()->error == kNoError;
  co_return swarm;
}

Task<std::optional<Located>> Peer::On(Address from, const Locate& request) {
  if (from != Address::Host()) co_return std::nullopt;
  Located located;
  co_await FindNodes(request.target, &located.nodes);
  co_return located;
}

Task<std::optional<Swarm>> Peer::On(Address from, const Search& request) {
  if (from != Address::Host()) co_return std::nullopt;
  co_return co_await FindSwarm(request);
}

Task<> Peer::FollowTorrents() {
  while (true) {
    while (!has_joined_) co_await Sleep(LeastTimeout(params()));
    for (const KademliaParams::Torrent& torrent : params().torrents()) {
      const Search search{*Id::FromHex(torrent.info_hash()), torrent.port()};
      const Swarm swarm = co_await FindSwarm(search);
      if (torrent.port() != 0) Log() << "announced " << search.info_hash << " to " << swarm.stored_at << " nodes";
      for (const auto& [ip, port] : swarm.peers) {
        Log() << search.info_hash << " has the peer " << Address::Ipv4(ip, static_cast<uint16_t>(port));
      }
    }
    co_await Sleep(manyways::ToDuration(params().search_every()));
  }
}

void Peer::AwaitNextLookup() {
  const Duration gap_in_network = Duration(1h) / params().lookups_an_hour();
  const Duration own_gap = std::min(gap_in_network, Duration::max() / Population()) * Population();
  After(Random().Exponential(own_gap), [this] {
    AwaitNextLookup();
    if (has_joined_) Spawn(LookUpAtRandom());
  });
}

Task<> Peer::LookUpAtRandom() {
  const Time began = Now();
  const int queries = co_await FindNodes(Id::Random(Random()));
  kLookupTime.Record(Now() - began);
  kLookupMessages.Record(queries);
}

}  // namespace kademlia
