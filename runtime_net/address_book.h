#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "api/address.h"
#include "runtime_core/trace/header.h"
#include "runtime_core/trace/members_changed.h"
#include "runtime_net/wire/refusal.h"

namespace manyways {

// Where each member is now, as one process knows it. Only the process's event loop may use it, except where noted.
class AddressBook {
 public:
  struct Entry {
    friend bool operator==(const Entry&, const Entry&) = default;

    Endpoint endpoint = {};   // All zeros while it is not known.
    uint32_t host = kNoHost;  // A host keeps its number for as long as the process runs.
    uint16_t port = 0;        // The one that the cluster file gives the member.
    bool listens_elsewhere = false;
  };

  uint32_t size() const { return static_cast<uint32_t>(entries_.size()); }
  const Entry& operator[](uint32_t member) const { return entries_[member]; }
  bool HasHost(uint32_t member) const { return member < size() && entries_[member].host != kNoHost; }
  bool IsOwn(uint32_t member) const { return member < size() && sockets_[member].has_value(); }
  // Requires IsOwn(member).
  const Endpoint& SocketOf(uint32_t member) const { return *sockets_[member]; }

  // Returns where to send to `address`, or all zeros. The process reaches its own members at their sockets, because it
  // may have no route to the address by which the others know them.
  Endpoint RouteTo(Address address) const;
  // Returns who sends from `source`: a member, an outsider, or for an IPv6 outsider nobody.
  Address SenderAt(const Endpoint& source) const;
  // Returns nothing for a non-member. Any thread may call it.
  std::optional<Endpoint> EndpointOf(Address member) const;

  // Adds members without a host until there are `members`.
  void GrowTo(uint32_t members);
  void Set(uint32_t member, const Entry& entry);
  void Move(uint32_t member, const Endpoint& endpoint);
  void SetSocket(uint32_t member, const Endpoint& local);

  // Changes count from this call on.
  void ForgetChanges();
  // Returns what has changed since the last call, or nothing.
  std::optional<MembersChanged> TakeChange();
  // Returns all that has changed, or nothing.
  std::optional<MembersChanged> AllChanges() const { return Describe(ever_changed_); }

 private:
  std::optional<MembersChanged> Describe(const std::set<uint32_t>& members) const;
  void NoteChange(uint32_t member);

  mutable std::mutex mutex_;  // Held to change `entries_`, and by other threads to read it.
  std::vector<Entry> entries_;
  std::vector<std::optional<Endpoint>> sockets_;  // By member.
  std::set<std::pair<Endpoint, uint32_t>> by_endpoint_;
  std::map<Endpoint, uint32_t> own_by_route_;
  std::set<uint32_t> newly_changed_;
  std::set<uint32_t> ever_changed_;
};

inline constexpr Refusal kFromIpv6Outsider = {Drop::kUnroutable, "is from an IPv6 address outside the cluster"};

// Returns why not even the key lets a peer be `member`, if it sends from another address than the book has.
std::optional<Refusal> RefuseFromElsewhere(const AddressBook& book, uint32_t member);

}  // namespace manyways
