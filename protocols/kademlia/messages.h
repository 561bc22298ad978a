#pragma once

// BEP 5's messages as plain structs. In each, `id` is the sender's.

#include <algorithm>
#include <array>
#include <cstdint>

#include "api/address.h"
#include "protocols/kademlia/id.h"

namespace kademlia {

using manyways::Address;

// Kademlia's k: the most contacts in a bucket, in a reply, and in a lookup's result.
inline constexpr uint32_t kBucketSize = 8;

// Replaces the id in a query from a read-only node (BEP 43). Such a node answers no queries, and must not be added to a
// routing table.
inline constexpr Id kReadOnly = {};

// A list of fixed capacity that can be part of a plain struct. `count` may come from a remote node, so the accessors
// never trust it.
template <typename Item, uint32_t kCapacity>
struct BoundedList {
  using value_type = Item;
  using const_iterator = const Item*;

  uint32_t size() const { return std::min(count, kCapacity); }
  bool empty() const { return count == 0; }
  bool full() const { return count >= kCapacity; }
  const Item* begin() const { return items.data(); }
  const Item* end() const { return items.data() + size(); }
  // Appends the item, or does nothing if the list is full.
  void Add(const Item& item) {
    if (!full()) items[count++] = item;
  }

  friend bool operator==(const BoundedList&, const BoundedList&) = default;

  uint32_t count = 0;
  std::array<Item, kCapacity> items = {};
};

// A node of the DHT. It holds no Address, because that would need padding.
struct Contact {
  static Contact At(const Id& id, Address address) {
    return address.is_member() ? Contact{id, address.member(), 0} : Contact{id, address.ip(), address.port()};
  }
  // Returns the contact of a member, unless the parameter `random_id` is set.
  static Contact OfMember(uint64_t seed, uint32_t member) { return {Id::OfMember(seed, member), member, 0}; }

  // Returns whether `host` is all that must be stored of this contact, because OfMember() gives the rest.
  bool FollowsFrom(uint64_t seed) const { return *this == OfMember(seed, host); }
  Address address() const {
    return port == 0 ? Address::Member(host) : Address::Ipv4(host, static_cast<uint16_t>(port));
  }

  friend bool operator==(const Contact&, const Contact&) = default;

  Id id;
  uint32_t host = 0;  // An IPv4 address, or a member's number if `port` is zero.
  uint32_t port = 0;
};
using Contacts = BoundedList<Contact, kBucketSize>;

// The endpoint at which a BitTorrent client accepts connections.
struct Downloader {
  friend bool operator==(const Downloader&, const Downloader&) = default;

  uint32_t ip = 0;
  uint32_t port = 0;
};
inline constexpr uint32_t kMaxDownloaders = 100;
using Downloaders = BoundedList<Downloader, kMaxDownloaders>;

// A token for announcing, which is opaque to all but the node that issued it.
using Token = BoundedList<char, 32>;

enum ErrorCode : uint32_t { kNoError = 0, kGenericError = 201, kProtocolError = 203, kMethodUnknown = 204 };

struct Pong {
  Id id;
};
struct Ping {
  using Reply = Pong;

  Id id;
};

struct Nodes {
  Id id;
  Contacts nodes = {};
};
struct FindNode {
  using Reply = Nodes;

  Id id;
  Id target;
};

struct Peers {
  Id id;
  Contacts nodes = {};
  Token token = {};
  Downloaders values = {};
};
struct GetPeers {
  using Reply = Peers;

  Id id;
  Id target;
};

struct Stored {
  Id id = {};  // Zero if there is an error.
  uint32_t error = kNoError;
};
struct AnnouncePeer {
  using Reply = Stored;

  Id id;
  Id target;
  uint32_t port = 0;  // Zero means the source port of this message.
  Token token = {};
};

// The requests that the embedding program can send to its node, and their replies.

struct Located {
  Contacts nodes;  // The closest nodes that answered, the closest first.
};
struct Locate {
  Id target;
};

struct Swarm {
  Downloaders peers = {};
  uint32_t stored_at = 0;  // How many nodes accepted the announcement.
};
struct Search {
  Id info_hash;
  uint32_t announce_port = 0;  // If zero, the node only searches, and announces nothing.
};

}  // namespace kademlia
