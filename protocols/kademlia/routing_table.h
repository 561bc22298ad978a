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

// BEP 5's routing table. Bucket i holds contacts that share exactly i leading bits with the owner. The last bucket also
// holds all contacts that share more, and splits when it is full. A node is added only after it has answered one of our
// queries.
class RoutingTable {
 public:
  // After this long, a contact that has not been heard from is questionable, and an unchanged bucket is stale.
  static constexpr manyways::Duration kFreshFor = std::chrono::minutes(15);
  // How many queries in a row a contact must miss to count as bad.
  static constexpr uint16_t kBad = Buckets::kMostMissed;

  RoutingTable(const Id& owner, uint64_t seed) : buckets_(seed), owner_(owner) {}

  const Id& owner() const { return owner_; }
  int depth() const { return buckets_.size(); }
  std::span<const std::byte> memory() const { return buckets_.memory(); }
  int BucketOf(const Id& id) const { return std::min(CommonPrefix(owner_, id), depth() - 1); }

  // Records a reply from the contact. A new contact takes a free slot, or replaces a bad contact. Returns whether the
  // contact is now in the table.
  bool NoteReply(const Contact& contact, Time now);
  // Records a query from the contact. If the contact is in the table and has answered our latest query, marks it as
  // good again and returns true.
  bool NoteQuery(const Contact& contact, Time now);
  void NoteSilence(const Contact& contact);
  // Marks the bucket as changed, which postpones its refresh.
  void Touch(int bucket, Time now) { buckets_.set_changed(bucket, TickOf(now)); }

  // Returns whether NoteReply() would add the contact.
  bool HasRoomFor(const Contact& contact) const;
  // Returns whether OldestQuestionable() would return a contact.
  bool HasQuestionable(const Id& id, Time now) const;
  // Returns the least recently seen of the questionable contacts in the bucket of `id`, if there is one.
  std::optional<Contact> OldestQuestionable(const Id& id, Time now) const;
  // Returns the contacts closest to `target`, in no particular order, among those that have missed at most
  // `most_missed` queries in a row.
  Contacts Closest(const Id& target, uint16_t most_missed = 0) const;

  bool IsStale(int bucket, Time now) const { return !IsFresh(buckets_.changed(bucket), now); }
  Id RandomIdIn(int bucket, manyways::RandomStream& random) const;

  // Creates `depth` buckets at once, for a table that is prefilled.
  void Deepen(int depth) { buckets_.Grow(depth); }

 private:
  // A time in units of four seconds, modulo 2^14. It wraps around after 18 hours.
  using Tick = uint16_t;

  static Tick TickOf(Time time);
  static Tick Age(Tick tick, Time now) { return (TickOf(now) - tick) & Buckets::kTickMask; }
  static bool IsFresh(Tick tick, Time now);

  // Returns the index that the contact would take in its bucket, or kNowhere if it cannot be added without a split.
  int PlaceFor(const Contact& contact) const;
  IndexSet QuestionableIn(int bucket, Time now) const;
  bool SplitHelps(const Id& id) const;
  void Split();
  // Fills up `closest` with the closest of the contacts at `places`.
  void TakeClosest(int bucket, IndexSet places, const Id& target, Contacts& closest) const;

  [[no_unique_address]] Buckets buckets_;  // The attribute lets `owner_` begin in its padding.
  Id owner_;
};

}  // namespace kademlia
