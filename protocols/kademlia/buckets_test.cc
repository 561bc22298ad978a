#include "protocols/kademlia/buckets.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

namespace kademlia {
namespace {

struct Held {
  Contact contact;
  Buckets::Status status;
};
using PlainBucket = std::vector<Held>;

// The later the step, the more a contact may need: a number of 24 bits, one of 32, and at last its own id or a port.
// Many numbers share their low 16 bits.
Contact Draw(manyways::RandomStream& random, uint64_t seed, int step) {
  const uint64_t high = random.Below(4) * (step < 100 ? 0x55 : 0x5555);
  Contact contact = Contact::OfMember(seed, static_cast<uint32_t>(high << 16 | random.Below(6)));
  if (step >= 200 && random.Chance(0.2)) contact.port = 6881;
  if (step >= 200 && random.Chance(0.2)) contact.id.Flip(static_cast<int>(random.Below(Id::kBits)));
  return contact;
}

template <typename Predicate>
IndexSet PlacesOf(const PlainBucket& plain, Predicate predicate) {
  IndexSet places;
  for (int place = 0; place < std::ssize(plain); ++place) {
    if (predicate(plain[place])) places.Add(place);
  }
  return places;
}

int FirstOf(IndexSet places) { return places.empty() ? Buckets::kNowhere : places.front(); }

void ExpectAlike(const Buckets& buckets, int bucket, const PlainBucket& plain, const Contact& sought, uint16_t now) {
  ASSERT_EQ(buckets.Used(bucket), PlacesOf(plain, [](const Held&) { return true; }));
  EXPECT_EQ(buckets.MissedAtMost(bucket, 1), PlacesOf(plain, [](const Held& held) { return held.status.missed <= 1; }));
  EXPECT_EQ(buckets.MissedExactly(bucket, 1),
            PlacesOf(plain, [](const Held& held) { return held.status.missed == 1; }));
  EXPECT_EQ(buckets.UnseenFor(bucket, 3, now) & buckets.Used(bucket),
            PlacesOf(plain, [&](const Held& held) { return ((now - held.status.seen) & Buckets::kTickMask) >= 3; }));
  EXPECT_EQ(buckets.Find(bucket, sought),
            FirstOf(PlacesOf(plain, [&](const Held& held) { return held.contact == sought; })));
  EXPECT_EQ(buckets.FindId(bucket, sought),
            FirstOf(PlacesOf(plain, [&](const Held& held) { return held.contact.id == sought.id; })));
  const auto remoteness = buckets.Remoteness(bucket, sought.id);
  for (const int place : buckets.Used(bucket)) {
    EXPECT_EQ(buckets.ContactAt(bucket, place), plain[place].contact);
    EXPECT_EQ(buckets.StatusAt(bucket, place), plain[place].status);
    for (const int other : buckets.Used(bucket)) {
      EXPECT_EQ(remoteness[place] < remoteness[other],
                IsCloser(plain[place].contact.id, plain[other].contact.id, sought.id));
    }
  }
}

TEST(BucketsTest, AgreeWithAPlainModelInEveryForm) {
  for (uint64_t seed = 0; seed < 20 && !HasFailure(); ++seed) {
    manyways::RandomStream random(seed);
    // These lie on both sides of the point at which ticks wrap around.
    const auto tick = [&] { return static_cast<uint16_t>((random.Below(8) - 4) & Buckets::kTickMask); };
    Buckets buckets(seed);
    buckets.set_changed(0, 77);
    std::vector<PlainBucket> model(1);
    for (int step = 0; step < 300 && !HasFailure(); ++step) {
      if (step % 70 == 69) buckets.Grow(buckets.size() + 1);
      model.resize(buckets.size());
      const auto bucket = static_cast<int>(random.Below(model.size()));
      PlainBucket& plain = model[bucket];
      const Held held{Draw(random, seed, step), {tick(), static_cast<uint16_t>(random.Below(3))}};
      if (random.Chance(0.02)) {
        buckets.Clear(bucket);
        plain.clear();
      } else if (std::ranges::none_of(plain, [&](const Held& old) { return old.contact.id == held.contact.id; })) {
        const size_t place = plain.size() < kBucketSize ? plain.size() : random.Below(kBucketSize);
        buckets.Put(bucket, static_cast<int>(place), held.contact, held.status);
        plain.resize(std::max(plain.size(), place + 1));
        plain[place] = held;
      }
      for (int any = 0; any < buckets.size(); ++any)
        ExpectAlike(buckets, any, model[any], Draw(random, seed, step + 50), tick());
    }
    EXPECT_EQ(buckets.changed(0), 77);
  }
}

}  // namespace
}  // namespace kademlia
