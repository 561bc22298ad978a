#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "api/time.h"
#include "protocols/kademlia/buckets.h"
#include "protocols/kademlia/messages.h"

namespace kademlia {

using manyways::Time;

// BEP 5's routing table. Bucket i has contacts that share just i leading bits with the owner. The last has all that
// share more, and splits when it is full. Only a node that has answered one of our queries gets in.
class RoutingTable {
 public:
  // After it, a silent contact is questionable, and an unchanged bucket is stale.
  static constexpr manyways::Duration kFreshFor = std::chrono::minutes(15);
  // The queries in a row that a contact must miss to be bad.
  static constexpr uint16_t kBad = 2;

  RoutingTable(const Id& owner, uint64_t seed) : owner_(owner), buckets_(seed) {}

  const Id& owner() const { return owner_; }
  int depth() const { return buckets_.size(); }
  std::span<const std::byte> memory() const { return buckets_.memory(); }
  int BucketOf(const Id& id) const { return std::min(CommonPrefix(owner_, id), depth() - 1); }

  // Returns whether the contact is in the table now. It takes a free place, or that of a bad one.
  bool NoteReply(const Contact& contact, Time now);
  // Returns whether the contact is in the table and has answered our latest query. Then it is good again.
  bool NoteQuery(const Contact& contact, Time now);
  void NoteSilence(const Contact& contact);
  // Puts off the bucket's refresh.
  void Touch(int bucket, Time now) { buckets_[bucket].changed = TickOf(now); }

  // Whether NoteReply() would take it.
  bool HasRoomFor(const Contact& contact) const;
  // Of the questionable contacts in that id's bucket, the one seen longest ago.
  std::optional<Contact> MostDoubtful(const Id& id, Time now) const;
  // Of the contacts that have missed at most so many queries in a row, the closest, in no particular order.
  Contacts Closest(const Id& target, uint16_t most_missed = 0) const;

  bool IsStale(int bucket, Time now) const { return !IsFresh(buckets_[bucket].changed, now); }
  Id RandomIdIn(int bucket, manyways::RandomStream& random) const;

  // For a table that starts full: makes the buckets at once.
  void Deepen(int depth) { buckets_.Grow(depth); }

 private:
  // Four seconds, modulo 2^14, which is 18 hours.
  using Tick = uint16_t;
  static constexpr Tick kTickMask = (1 << Buckets::kTickBits) - 1;

  static Tick TickOf(Time time);
  static Tick Age(Tick tick, Time now) { return (TickOf(now) - tick) & kTickMask; }
  static bool IsFresh(Tick tick, Time now);

  Buckets::Entry* Find(const Contact& contact);
  // The index that a contact would take in its bucket, if that needs no split.
  std::optional<uint16_t> PlaceFor(const Contact& contact) const;
  bool SplitHelps(const Id& id) const;
  void Split();

  Id owner_;
  Buckets buckets_;
};

}  // namespace kademlia
