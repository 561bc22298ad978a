#include "protocols/kademlia/routing_table.h"

#include <algorithm>
#include <utility>

namespace kademlia {
namespace {

constexpr manyways::Duration kTick = std::chrono::seconds(4);
constexpr int kNowhere = Buckets::kNowhere;
constexpr IndexSet kAllPlaces((1 << kBucketSize) - 1);

}  // namespace

RoutingTable::Tick RoutingTable::TickOf(Time time) { return time.time_since_epoch() / kTick & Buckets::kTickMask; }

bool RoutingTable::IsFresh(Tick tick, Time now) { return Age(tick, now) < kFreshFor / kTick; }

bool RoutingTable::NoteReply(const Contact& contact, Time now) {
  const Buckets::Status fresh = {.seen = TickOf(now), .missed = 0};
  if (const int place = buckets_.Find(BucketOf(contact.id), contact); place != kNowhere) {
    buckets_.SetStatus(BucketOf(contact.id), place, fresh);
    return true;
  }
  while (SplitHelps(contact.id)) Split();
  const int place = PlaceFor(contact);
  if (place == kNowhere) return false;
  buckets_.Put(BucketOf(contact.id), place, contact, fresh);
  Touch(BucketOf(contact.id), now);
  return true;
}

bool RoutingTable::NoteQuery(const Contact& contact, Time now) {
  const int bucket = BucketOf(contact.id);
  const int place = buckets_.Find(bucket, contact);
  if (place == kNowhere || buckets_.StatusAt(bucket, place).missed > 0) return false;
  buckets_.SetStatus(bucket, place, {.seen = TickOf(now), .missed = 0});
  return true;
}

void RoutingTable::NoteSilence(const Contact& contact) {
  const int bucket = BucketOf(contact.id);
  const int place = buckets_.Find(bucket, contact);
  if (place == kNowhere) return;
  Buckets::Status status = buckets_.StatusAt(bucket, place);
  status.missed = std::min<uint16_t>(status.missed + 1, kBad);
  buckets_.SetStatus(bucket, place, status);
}

inline int RoutingTable::PlaceFor(const Contact& contact) const {
  const int bucket = BucketOf(contact.id);
  if (buckets_.MissedAtMost(bucket, kBad - 1) == kAllPlaces) return buckets_.Find(bucket, contact);
  if (contact.id == owner_) return kNowhere;
  const IndexSet bad = buckets_.MissedExactly(bucket, kBad);
  if (const int place = buckets_.FindId(bucket, contact); place != kNowhere) {
    // A node at another address cannot replace a contact just by claiming its id, unless that contact is bad.
    return bad.contains(place) || buckets_.ContactAt(bucket, place) == contact ? place : kNowhere;
  }
  return bad.empty() ? buckets_.Used(bucket).FirstAbsent() : bad.back();
}

bool RoutingTable::HasRoomFor(const Contact& contact) const {
  return PlaceFor(contact) != kNowhere || SplitHelps(contact.id);
}

// Returns whether splitting the full last bucket makes room for `id`. It does unless all eight contacts would stay in
// the same bucket as `id`, however often that bucket splits.
bool RoutingTable::SplitHelps(const Id& id) const {
  const int last = depth() - 1;
  const int prefix = CommonPrefix(owner_, id);
  if (prefix < last || prefix == Id::kBits) return false;
  if (buckets_.MissedAtMost(last, kBad - 1) != kAllPlaces) return false;
  bool would_part = false;
  for (const int place : kAllPlaces) {
    const Id held = buckets_.ContactAt(last, place).id;
    if (held == id) return false;
    would_part |= CommonPrefix(owner_, held) != prefix;
  }
  return would_part;
}

void RoutingTable::Split() {
  const int last = depth() - 1;
  Deepen(depth() + 1);
  buckets_.set_changed(last + 1, buckets_.changed(last));
  BoundedList<std::pair<Contact, Buckets::Status>, kBucketSize> held;
  for (const int place : buckets_.Used(last))
    held.Add({buckets_.ContactAt(last, place), buckets_.StatusAt(last, place)});
  buckets_.Clear(last);
  for (const auto& [contact, status] : held) {
    const int half = BucketOf(contact.id);
    buckets_.Put(half, buckets_.Used(half).FirstAbsent(), contact, status);
  }
}

inline IndexSet RoutingTable::QuestionableIn(int bucket, Time now) const {
  const IndexSet silent = buckets_.UnseenFor(bucket, kFreshFor / kTick, TickOf(now));
  return buckets_.MissedAtMost(bucket, kBad - 1) & (buckets_.MissedExactly(bucket, 1) | silent);
}

bool RoutingTable::HasQuestionable(const Id& id, Time now) const { return !QuestionableIn(BucketOf(id), now).empty(); }

std::optional<Contact> RoutingTable::OldestQuestionable(const Id& id, Time now) const {
  const int bucket = BucketOf(id);
  int oldest = kNowhere;
  int greatest_age = -1;
  for (const int place : QuestionableIn(bucket, now)) {
    const int age = Age(buckets_.StatusAt(bucket, place).seen, now);
    oldest = age > greatest_age ? place : oldest;
    greatest_age = std::max(greatest_age, age);
  }
  return oldest != kNowhere ? std::optional(buckets_.ContactAt(bucket, oldest)) : std::nullopt;
}

inline void RoutingTable::TakeClosest(int bucket, IndexSet places, const Id& target, Contacts& closest) const {
  const uint32_t first = closest.count;
  // These have one element more than can be chosen. It receives the contacts that are too far, which spares a branch.
  std::array<int, kBucketSize + 1> chosen;
  std::array<uint64_t, kBucketSize + 1> distances = {};
  uint32_t end = first;
  while (!places.empty() && end < kBucketSize) chosen[end++] = places.PopFront();
  if (!places.empty()) {
    // Each further contact replaces the farthest of those chosen from this bucket, provided that it is closer.
    const std::array<uint64_t, kBucketSize> remoteness = buckets_.Remoteness(bucket, target);
    for (uint32_t i = first; i < kBucketSize; ++i) distances[i] = remoteness[chosen[i]];
    for (const int place : places) {
      uint32_t farthest = kBucketSize;
      uint64_t most = remoteness[place];
#pragma GCC unroll 8
      for (uint32_t i = 0; i < kBucketSize; ++i) {
        farthest ^= (farthest ^ i) & -uint32_t{distances[i] > most};
        most = std::max(most, distances[i]);
      }
      chosen[farthest] = place;
      distances[farthest] = remoteness[place];
    }
  }
  for (uint32_t i = first; i < end; ++i) closest.items[i] = buckets_.ContactAt(bucket, chosen[i]);
  closest.count = end;
}

Contacts RoutingTable::Closest(const Id& target, uint16_t most_missed) const {
  Contacts closest;
  const auto take = [&](int bucket) {
    TakeClosest(bucket, buckets_.MissedAtMost(bucket, std::min(most_missed, kBad)), target, closest);
  };
  // A bucket is closer to the target than all deeper buckets if the target differs from the owner at that bucket's bit.
  // Otherwise it is farther than all of them.
  const auto differs = [&](int bit) { return owner_.bit(bit) != target.bit(bit); };
  const int last = depth() - 1;
  for (int bucket = BucketOf(target); bucket <= last && !closest.full(); ++bucket) {
    if (bucket == last || differs(bucket)) take(bucket);
  }
  for (int bucket = last - 1; bucket >= 0 && !closest.full(); --bucket) {
    if (!differs(bucket)) take(bucket);
  }
  return closest;
}

Id RoutingTable::RandomIdIn(int bucket, manyways::RandomStream& random) const {
  Id id = Id::Random(random);
  for (int bit = 0; bit < bucket; ++bit) {
    if (id.bit(bit) != owner_.bit(bit)) id.Flip(bit);
  }
  if (bucket < depth() - 1 && id.bit(bucket) == owner_.bit(bucket)) id.Flip(bucket);
  return id;
}

}  // namespace kademlia
