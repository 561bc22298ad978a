#include "runtime_net/connection_table.h"

#include <algorithm>
#include <system_error>

#include "base/entropy.h"

namespace manyways {
namespace {

constexpr uint64_t kMaxGuests = 1024;
// How many messages of the maximum size may be partly received at once: [0] from outsiders and unidentified peers, [1]
// from members.
constexpr std::array<uint64_t, 2> kMaxUnfinished = {2, 16};
constexpr uint64_t kMinUnfinishedBytes = 16 << 20;

}  // namespace

ConnectionTable::Link::Link(ConnectionTable& owner, uint32_t node, const Endpoint& other_end,
                            std::optional<uint32_t> dialed)
    : Connection(owner.nodes_, {owner.setup_.protocol, owner.rules_.max_message_bytes, owner.setup_.keys},
                 owner.setup_.MemberAt(node), dialed),
      table(owner),
      index(node),
      remote(other_end) {}

ConnectionTable::ConnectionTable(const NetSetup& setup, LocalNodes& nodes, uint64_t most_descriptors)
    : setup_(setup),
      nodes_(nodes),
      rules_(setup.roster.scenario().config().connections()),
      // Every member may dial every node of ours at the same moment.
      most_strangers_(
          std::min(kMaxGuests + setup.cluster.members * setup.cluster.own_members().size(), most_descriptors / 2)),
      most_outsiders_(std::min(kMaxGuests, most_descriptors / 4)),
      jitter_(SystemRandomBits()) {}

void ConnectionTable::Listen(uint32_t index, Descriptor socket) {
  TuneForMessages(socket, rules_.timeout);
  setup_.driver.Accept(std::move(socket), [this, index](std::unique_ptr<TcpStream> stream, const Endpoint& from) {
    if (!nodes_.BeginTurn()) return;
    Admit(index, std::move(stream), from);
    nodes_.EndTurn();
  });
}

// Sending.

bool ConnectionTable::HasRoom(uint32_t index, Address peer, uint64_t held_bytes) {
  const auto found = peers_.find({index, peer});
  const Link* const link = found != peers_.end() ? found->second.sending : nullptr;
  if (!rules_.IsFull(held_bytes + (link != nullptr ? link->queued_bytes() : 0))) return true;
  peers_[{index, peer}].awaits_room = true;
  return false;
}

void ConnectionTable::Send(uint32_t index, Address to, const Envelope& envelope, std::string_view message) {
  Peer& peer = peers_[{index, to}];
  if (peer.is_broken) return;
  if (peer.sending == nullptr) peer.sending = peer.receiving;
  if (peer.sending == nullptr) {
    // An outsider that called us did so from a port on which nobody listens.
    const bool has_left = !to.is_member() && envelope.delivery_alone() == Delivery::kReply;
    Link& link = Add(kTrusted, index, has_left ? Endpoint() : setup_.addresses.RouteTo(to),
                     to.is_member() ? to.member() : Channel::kOutsider);
    link.address = to;
    link.peer = &peer;
    peer.sending = &link;
    to_dial_.emplace(peer.backoff.next_attempt(), &link);
  }
  peer.sending->Put(envelope, message);
  FlushSoon(*peer.sending);
}

void ConnectionTable::Break(uint32_t index, Address peer) {
  Peer& state = peers_[{index, peer}];
  if (state.sending != nullptr) {
    std::erase_if(to_dial_, [&](const auto& entry) { return entry.second == state.sending; });
    return Close(*state.sending, std::nullopt);
  }
  state.is_broken = has_work_ = true;
  with_news_.emplace_back(index, peer);
}

void ConnectionTable::Dial(Link& link) {
  if (!setup_.CanReach(link.index, link.remote)) return Close(link, std::nullopt);
  Descriptor socket;
  try {
    socket = OpenDialer(setup_.EndpointAt(link.index));
    TuneForMessages(socket, rules_.timeout);
  } catch (const std::system_error&) {
    return Close(link, Refusal{Drop::kOverloaded, "could get no socket; is the limit on open files too low?"});
  }
  try {
    link.Attach(setup_.driver.Connect(std::move(socket), link.remote));
  } catch (const std::system_error&) {
    Close(link, std::nullopt);
  }
}

void ConnectionTable::FlushSoon(Link& link) {
  if (!std::exchange(link.is_due_to_flush, true)) to_flush_.push_back(&link);
  has_work_ = true;
}

// Receiving.

void ConnectionTable::Admit(uint32_t index, std::unique_ptr<TcpStream> stream, const Endpoint& from) {
  if (!nodes_.IsUp(index)) return;
  // Evict the oldest unidentified connection. Refusing the new one instead would let a flood lock members out.
  if (links_[kStranger].size() >= most_strangers_) {
    Close(links_[kStranger].front(), Refusal{Drop::kOverloaded, "was the oldest of too many that had brought nothing"});
  }
  Add(kStranger, index, from, std::nullopt).Attach(std::move(stream));
}

std::optional<Refusal> ConnectionTable::Introduce(Link& link, uint32_t member) {
  if (link.peer != nullptr) {
    link.peer->backoff.NoteConnected(nodes_.Now());
  } else if (member == Channel::kOutsider) {
    if (!link.remote.is_ipv4()) return kFromIpv6Outsider;
    link.address = Address::Ipv4(link.remote.ipv4(), link.remote.port);
  } else {
    if (!setup_.addresses.HasHost(member) || setup_.addresses.RouteTo(Address::Member(member)).ip != link.remote.ip) {
      if (const auto refusal = RefuseFromElsewhere(setup_.addresses, member)) return refusal;
      nodes_.NoteStrayConnection(member, link.remote);
      if (setup_.keys == nullptr) {
        return Refusal{Drop::kUnauthentic,
                       "claims to be a member that has another address here; without --key_file, only its name or the "
                       "cluster file can move a member"};
      }
    }
    CountUnfinished(link, 0);
    link.address = Address::Member(member);
  }
  if (link.address.is_member()) link.TolerateStarving();
  return std::nullopt;
}

std::optional<Refusal> ConnectionTable::Deliver(Link& link, const Envelope& envelope, std::string_view message) {
  Peer& peer = link.peer != nullptr ? *link.peer : peers_[{link.index, link.address}];
  if (peer.receiving != &link) {
    // A peer changes connections only after a break. Messages left on the old connection must not be delivered after
    // those of the new one.
    if (envelope.incarnation == peer.incarnation && envelope.count < peer.count) {
      return Refusal{Drop::kReplayed, "was overtaken by a newer one"};
    }
    if (peer.receiving != nullptr) Close(*peer.receiving, std::nullopt);
    peer.receiving = &link;
    link.peer = &peer;
    peer.backoff.NoteConnected(nodes_.Now());
    // The peer is back, so a dial that waits for the back-off need wait no longer.
    if (std::erase_if(to_dial_, [&](const auto& entry) { return entry.second == peer.sending; }) > 0) {
      to_dial_.emplace(nodes_.Now(), peer.sending);
    }
  }
  peer.incarnation = envelope.incarnation;
  peer.count = envelope.count;
  if (link.standing != kTrusted) Move(link, link.address.is_member() ? kTrusted : kOutsider);
  if (links_[kOutsider].size() > most_outsiders_) {
    Close(links_[kOutsider].front(), Refusal{Drop::kOverloaded, "was the idlest of too many from outsiders"});
  }
  nodes_.DeliverMessage(link.index, link.address, true, envelope, message);
  return std::nullopt;
}

void ConnectionTable::NoteProgress(Link& link) {
  CountUnfinished(link, link.unfinished_bytes());
  const size_t kind = link.address.is_member() ? 1 : 0;
  if (unfinished_bytes_[kind] > kMaxUnfinished[kind] * rules_.max_message_bytes + kMinUnfinishedBytes) {
    return Close(link, Refusal{Drop::kOverloaded, "brought one unfinished message too many"});
  }
  FlushSoon(link);
}

void ConnectionTable::CountUnfinished(Link& link, size_t bytes) {
  unfinished_bytes_[link.address.is_member() ? 1 : 0] += bytes - std::exchange(link.counted_bytes, bytes);
}

// Opening and closing.

ConnectionTable::Link& ConnectionTable::Add(Standing standing, uint32_t index, const Endpoint& remote,
                                            std::optional<uint32_t> dialed) {
  Link& link = links_[standing].emplace_back(*this, index, remote, dialed);
  link.standing = standing;
  link.place = std::prev(links_[standing].end());
  sweep_at_ = std::min(sweep_at_, nodes_.Now() + rules_.timeout / 4);
  has_work_ = true;
  return link;
}

void ConnectionTable::Move(Link& link, Standing standing) {
  links_[standing].splice(links_[standing].end(), links_[link.standing], link.place);
  link.standing = standing;
}

void ConnectionTable::Close(Link& link, std::optional<Refusal> refusal) {
  if (link.is_shut()) return;
  if (refusal) nodes_.NoteRefusal("a connection with", link.remote, *refusal);
  link.Shut();
  Move(link, kClosed);
  CountUnfinished(link, 0);
  has_work_ = true;
  Peer* const peer = std::exchange(link.peer, nullptr);
  if (peer == nullptr) return;
  if (peer->receiving == &link) peer->receiving = nullptr;
  if (peer->sending != &link) return;
  peer->sending = nullptr;
  peer->backoff.NoteBroken(nodes_.Now(), rules_, jitter_.Bits());
  peer->is_broken = true;
  with_news_.emplace_back(link.index, link.address);
}

void ConnectionTable::NoteMoved(Address member) {
  const Endpoint route = setup_.addresses.RouteTo(member);
  for (const Standing standing : {kTrusted, kStranger}) {
    for (auto next = links_[standing].begin(); next != links_[standing].end();) {
      Link& link = *next++;
      if (link.address != member) continue;
      if (std::erase_if(to_dial_, [&](const auto& entry) { return entry.second == &link; }) > 0) {
        link.remote = route;
        to_dial_.emplace(nodes_.Now(), &link);
      } else if (link.dials() ? link.remote != route : link.remote.ip != route.ip) {
        Close(link, std::nullopt);
      }
    }
  }
  for (uint32_t index = 0; index < setup_.cluster.own_members().size(); ++index) {
    if (const auto found = peers_.find({index, member}); found != peers_.end()) found->second.backoff = {};
  }
  has_work_ = true;
}

void ConnectionTable::Crash(uint32_t index) {
  const auto is_own = [index](const Link& link) { return link.index == index; };
  FlushAll();
  std::erase_if(to_dial_, [&](const auto& entry) { return is_own(*entry.second); });
  for (const Standing standing : {kTrusted, kOutsider, kStranger}) {
    for (auto next = links_[standing].begin(); next != links_[standing].end();) {
      if (Link& link = *next++; is_own(link)) Close(link, std::nullopt);
    }
  }
  peers_.erase(peers_.lower_bound({index, Address()}), peers_.lower_bound({index + 1, Address()}));
}

void ConnectionTable::CloseAll() {
  for (const Standing standing : {kTrusted, kOutsider, kStranger}) {
    while (!links_[standing].empty()) Close(links_[standing].front(), std::nullopt);
  }
}

// The end of a turn.

void ConnectionTable::Work() {
  const Time now = nodes_.Now();
  if (now >= sweep_at_) Sweep();
  TellNews();
  while (!to_dial_.empty() && to_dial_.begin()->first <= now) Dial(*to_dial_.extract(to_dial_.begin()).mapped());
  FlushAll();
  links_[kClosed].clear();
  // Notifications that arose just now wait for the next turn. Otherwise a node that always has more to send would
  // starve the others.
  has_work_ = !with_news_.empty();
  due_ = std::min(sweep_at_, to_dial_.empty() ? Time::max() : to_dial_.begin()->first);
}

void ConnectionTable::FlushAll() {
  for (Link* const link : to_flush_) {
    link->is_due_to_flush = false;
    link->Flush();
    const Peer* const peer = link->peer;
    if (peer != nullptr && peer->awaits_room && peer->sending == link && rules_.HasDrained(link->queued_bytes())) {
      with_news_.emplace_back(link->index, link->address);
    }
  }
  to_flush_.clear();
}

void ConnectionTable::TellNews() {
  for (const PeerKey& key : std::exchange(with_news_, {})) {
    const auto found = peers_.find(key);
    if (found == peers_.end()) continue;
    const bool awaited_room = std::exchange(found->second.awaits_room, false);
    if (std::exchange(found->second.is_broken, false)) {
      nodes_.DeliverBroken(key.first, key.second);
    } else if (awaited_room) {
      nodes_.DeliverRoom(key.first, key.second);
    }
  }
}

void ConnectionTable::Sweep() {
  const Time now = nodes_.Now();
  for (const Standing standing : {kTrusted, kOutsider, kStranger}) {
    for (auto next = links_[standing].begin(); next != links_[standing].end();) {
      Link& link = *next++;
      if (now - link.owing_since().value_or(now) >= rules_.timeout) {
        Close(link, Refusal{Drop::kTooSlow, "brought too little within connections.timeout"});
      } else if (link.StalledFor(now) >= rules_.timeout) {
        Close(link, std::nullopt);
      }
    }
  }
  std::erase_if(peers_, [&](const auto& entry) {
    const Peer& peer = entry.second;
    const bool is_idle = peer.sending == nullptr && peer.receiving == nullptr && !peer.is_broken && !peer.awaits_room;
    return !entry.first.second.is_member() && is_idle && peer.backoff.next_attempt() + Backoff::kLongest < now;
  });
  sweep_at_ = now + std::min<Duration>(rules_.timeout / 4, 1s);
}

size_t ConnectionTable::connections() const {
  return links_[kTrusted].size() + links_[kOutsider].size() + links_[kStranger].size();
}

uint64_t ConnectionTable::queued_bytes() const {
  uint64_t bytes = 0;
  for (const Links& links : links_) {
    for (const Link& link : links) bytes += link.queued_bytes();
  }
  return bytes;
}

}  // namespace manyways
