#include "runtime_net/address_book.h"

#include "runtime_net/io/sockets.h"

namespace manyways {

Endpoint AddressBook::RouteTo(Address address) const {
  if (address.is_ipv4()) return Endpoint::Ipv4(address.ip(), address.port());
  if (!address.is_member() || address.member() >= size()) return {};
  const std::optional<Endpoint>& socket = sockets_[address.member()];
  if (!socket) return entries_[address.member()].endpoint;
  if (!IsWildcard(*socket)) return *socket;
  return socket->is_ipv4() ? Endpoint::Ipv4(INADDR_LOOPBACK, socket->port)
                           : Endpoint{std::to_array(in6addr_loopback.s6_addr), socket->port};
}

Address AddressBook::SenderAt(const Endpoint& source) const {
  if (const auto own = own_by_route_.find(source); own != own_by_route_.end()) return Address::Member(own->second);
  const auto found = by_endpoint_.lower_bound({source, 0});
  if (found != by_endpoint_.end() && found->first == source) return Address::Member(found->second);
  return source.is_ipv4() ? Address::Ipv4(source.ipv4(), source.port) : Address();
}

std::optional<Endpoint> AddressBook::EndpointOf(Address member) const {
  const std::scoped_lock lock(mutex_);
  if (!member.is_member() || member.member() >= size()) return std::nullopt;
  return entries_[member.member()].endpoint;
}

void AddressBook::GrowTo(uint32_t members) {
  const std::scoped_lock lock(mutex_);
  while (size() < members) {
    NoteChange(size());
    entries_.emplace_back();
    sockets_.emplace_back();
  }
}

void AddressBook::Set(uint32_t member, const Entry& entry) {
  const std::scoped_lock lock(mutex_);
  const Entry before = std::exchange(entries_[member], entry);
  if (before.endpoint == entry.endpoint && before.host == entry.host) return;
  by_endpoint_.erase({before.endpoint, member});
  if (entry.endpoint != Endpoint()) by_endpoint_.emplace(entry.endpoint, member);
  NoteChange(member);
}

void AddressBook::Move(uint32_t member, const Endpoint& endpoint) {
  Entry moved = entries_[member];
  moved.endpoint = endpoint;
  Set(member, moved);
}

void AddressBook::SetSocket(uint32_t member, const Endpoint& local) {
  sockets_[member] = local;
  own_by_route_[RouteTo(Address::Member(member))] = member;
}

void AddressBook::NoteChange(uint32_t member) {
  newly_changed_.insert(member);
  ever_changed_.insert(member);
}

void AddressBook::ForgetChanges() {
  newly_changed_.clear();
  ever_changed_.clear();
}

std::optional<MembersChanged> AddressBook::TakeChange() { return Describe(std::exchange(newly_changed_, {})); }

std::optional<MembersChanged> AddressBook::Describe(const std::set<uint32_t>& members) const {
  if (members.empty()) return std::nullopt;
  MembersChanged change;
  change.set_nodes(size());
  for (const uint32_t member : members) {
    AddMember(member, entries_[member].endpoint, change).set_part(entries_[member].host);
  }
  return change;
}

std::optional<Refusal> RefuseFromElsewhere(const AddressBook& book, uint32_t member) {
  if (book.IsOwn(member)) return Refusal{Drop::kUnauthentic, "claims to be a member that this host runs"};
  if (book.HasHost(member)) return std::nullopt;
  return Refusal{Drop::kUnauthentic,
                 "claims to be a member that has no host here; to let it in, add its host to the cluster file and send "
                 "SIGHUP"};
}

}  // namespace manyways
