// How a node joins, and keeps its table full of nodes that answer.

#include <algorithm>
#include <vector>

#include "protocols/kademlia/params.h"
#include "protocols/kademlia/peer.h"
#include "protocols/kademlia/routability.h"

namespace kademlia {
namespace {

using namespace std::chrono_literals;

// The most newcomers that are checked at once, so that a flood of unknown senders does not cause a flood of pings.
constexpr uint8_t kMaxVetting = 4;
// How many random members a joining node pings. With only one, nodes that start together would form separate networks.
constexpr int kMembersGreeted = 3;
constexpr Duration kLongestPause = 30s;

const manyways::Counter kPings("pings");
const manyways::Counter kRefreshes("refreshes");

uint64_t BitOf(int bucket) { return uint64_t{1} << bucket % 64; }

}  // namespace

Id Peer::ChooseId() {
  return params().random_id() ? *Id::FromBytes(SecureBytes(Id::kBytes)) : Id::OfMember(Seed(), Self().member());
}

void Peer::OnStart() {
  has_joined_ = params().prefill() && Now() == Time();
  has_joined_ ? Prefill() : static_cast<void>(Spawn(Maintain()));
  const Duration period = manyways::ToDuration(params().check_every());
  Every(period, Random().Between(0s, period), [this] {
    if (!is_maintaining_) Spawn(Maintain());
  });
  if (!params().torrents().empty()) Spawn(FollowTorrents());
  if (params().lookups_an_hour() > 0) AwaitNextLookup();
}

// A node that is bound to a loopback address sends only to loopback addresses.
bool Peer::CanReach(const Contact& outsider, Address source) {
  const manyways::Endpoint own = EndpointOf(Self());
  return own.is_ipv4() && IsRoutable(outsider.host, outsider.port, EndpointOf(source)) &&
         (ScopeOf(own.ipv4()) != Scope::kMachine || ScopeOf(outsider.host) == Scope::kMachine);
}

void Peer::OnQueryFrom(Address from, const Id& id) {
  const std::optional<Contact> sender = ContactOf(from, id);
  if (sender && !table_.NoteQuery(*sender, Now())) Consider(*sender, false);
}

bool Peer::OnQueryResult(const Contact& asked, const Id* answerer) {
  if (answerer == nullptr) kTimeouts.Add();
  if (answerer == nullptr || *answerer != asked.id) {
    table_.NoteSilence(asked);
    return false;
  }
  if (!table_.NoteReply(asked, Now())) Consider(asked, true);
  return true;
}

void Peer::Consider(const Contact& newcomer, bool has_replied) {
  if (vetting_ == kMaxVetting || newcomer.id == id()) return;
  const bool is_being_made = (crowded_buckets_ & BitOf(table_.BucketOf(newcomer.id))) != 0;
  if (is_being_made || (!table_.HasRoomFor(newcomer) && !table_.HasQuestionable(newcomer.id, Now()))) return;
  Spawn(TryInsert(newcomer, has_replied));
}

// Tries to add a newcomer to the table. If its bucket is full, pings the questionable contacts until one turns out bad
// or all are good. The newcomer itself must have answered a query before it is added.
Task<> Peer::TryInsert(Contact newcomer, bool has_replied) {
  ++vetting_;
  const uint64_t bit = table_.HasRoomFor(newcomer) ? 0 : BitOf(table_.BucketOf(newcomer.id));
  crowded_buckets_ |= bit;
  for (bool has_room = false; !has_room;) {
    has_room = table_.HasRoomFor(newcomer);
    if (has_room && has_replied) {
      table_.NoteReply(newcomer, Now());
      break;
    }
    const std::optional<Contact> next = has_room ? newcomer : table_.OldestQuestionable(newcomer.id, Now());
    if (!next) break;
    kPings.Add();
    const manyways::Result<Pong> pong = co_await Ask(next->address(), Ping{id()});
    if (OnQueryResult(*next, pong ? &pong->id : nullptr)) table_.Touch(table_.BucketOf(next->id), Now());
  }
  crowded_buckets_ &= ~bit;
  --vetting_;
}

Task<> Peer::Maintain() {
  is_maintaining_ = true;
  if (table_.Closest(id()).empty()) co_await Join();
  for (int bucket = 0; bucket < table_.depth(); ++bucket) {
    if (!table_.IsStale(bucket, Now())) continue;
    table_.Touch(bucket, Now());
    kRefreshes.Add();
    co_await FindNodes(table_.RandomIdIn(bucket, Random()));
  }
  is_maintaining_ = false;
}

// The node looks up its own id repeatedly, until a lookup finds no new neighbour. One lookup is not enough, because the
// neighbours may be joining too.
Task<> Peer::Join() {
  Contacts neighbours;
  for (Duration pause = LeastTimeout(params());; pause = std::min(2 * pause, kLongestPause)) {
    co_await Greet();
    Contacts closest;
    co_await FindNodes(id(), &closest);
    has_joined_ = !closest.empty();
    if (has_joined_ && closest == neighbours) break;
    neighbours = closest;
    co_await Sleep(pause);
  }
  // Those lookups have found few distant nodes, so refresh the other buckets too.
  for (int bucket = 0; bucket < table_.depth() - 1; ++bucket) co_await FindNodes(table_.RandomIdIn(bucket, Random()));
}

// Pings the bootstrap nodes and some random members to learn their ids, and adds those that answer to the table.
Task<> Peer::Greet() {
  std::vector<Address> hosts;
  for (const std::string& endpoint : params().bootstrap()) hosts.push_back(AddressOf(*ParseEndpoint(endpoint)));
  for (int i = 0; i < kMembersGreeted; ++i) hosts.push_back(RandomMember());
  std::erase(hosts, Self());
  std::vector<manyways::PendingCall<Pong>> calls;
  calls.reserve(hosts.size());
  for (const Address host : hosts) calls.push_back(Ask(host, Ping{id()}));
  kPings.Add(std::ssize(calls));
  const size_t replies = co_await All(calls);
  kTimeouts.Add(static_cast<int64_t>(calls.size() - replies));
  for (size_t i = 0; i < calls.size(); ++i) {
    if (calls[i].result()) table_.NoteReply(Contact::At(calls[i].result()->id, hosts[i]), Now());
  }
}

}  // namespace kademlia
