#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "protocols/kademlia/index_set.h"
#include "protocols/kademlia/messages.h"

namespace kademlia {

// The storage of a routing table. A bucket has eight places, which fill up from place 0, and no id is in it twice.
//
// Routing tables take most of a large simulation's memory. As long as every contact follows from a member's number, a
// place therefore takes five bytes: three of that number, and two for the contact's Status. The first contact that
// needs more changes the Form of the whole table.
class Buckets {
 public:
  static constexpr int kTickBits = 14;
  static constexpr uint16_t kTickMask = (1 << kTickBits) - 1;
  static constexpr uint16_t kMostMissed = 2;
  static constexpr int kNowhere = -1;

  struct Status {
    friend bool operator==(const Status&, const Status&) = default;

    uint16_t seen;    // Below 2^kTickBits.
    uint16_t missed;  // At most kMostMissed.
  };

  // Starts with one bucket. `seed` is the seed for Contact::OfMember().
  explicit Buckets(uint64_t seed);

  int size() const { return size_; }
  uint64_t seed() const { return *At<uint64_t>(0); }
  std::span<const std::byte> memory() const { return {block_.get(), EndOfBuckets()}; }
  // Adds empty buckets until there are `size`.
  void Grow(int size) { Reshape(size, form_); }

  uint16_t changed(int bucket) const { return BucketAt(bucket).changed; }
  void set_changed(int bucket, uint16_t tick) { BucketAt(bucket).changed = tick; }

  IndexSet Used(int bucket) const { return MissedAtMost(bucket, kMostMissed); }
  IndexSet MissedAtMost(int bucket, uint16_t most) const { return PlacesWhere(MissedIn(bucket) <= most); }
  IndexSet MissedExactly(int bucket, uint16_t missed) const { return PlacesWhere(MissedIn(bucket) == missed); }

  // Returns the places whose `seen` is at least `ticks` before `now`, modulo 2^kTickBits.
  IndexSet UnseenFor(int bucket, uint16_t ticks, uint16_t now) const {
    return PlacesWhere(((now - std::bit_cast<Lanes>(BucketAt(bucket).statuses)) & kTickMask) >= ticks);
  }

  // Returns the contact's place, or kNowhere.
  int Find(int bucket, const Contact& contact) const {
    const Lanes hosts = std::bit_cast<Lanes>(BucketAt(bucket).low_hosts);
    for (const int place :
         PlacesWhere((hosts == static_cast<uint16_t>(contact.host)) & (MissedIn(bucket) <= kMostMissed))) {
      if (Holds(bucket, place, contact)) return place;
    }
    return kNowhere;
  }
  // Like Find(), but also finds a contact that has the same id at another address.
  int FindId(int bucket, const Contact& contact) const;

  // These require that the place is in use.
  Contact ContactAt(int bucket, int place) const {
    return form_ == Form::kContacts ? Extra<Contact>(bucket, place)
                                    : Contact::OfMember(seed(), MemberAt(bucket, place));
  }
  Status StatusAt(int bucket, int place) const {
    const uint16_t bits = BucketAt(bucket).statuses[place];
    return {static_cast<uint16_t>(bits & kTickMask), static_cast<uint16_t>(bits >> kTickBits)};
  }
  void SetStatus(int bucket, int place, Status status) {
    BucketAt(bucket).statuses[place] = static_cast<uint16_t>(status.missed << kTickBits | status.seen);
  }

  // Returns a number for each place. Those of the places in use are in the order of their distances from `target`.
  std::array<uint64_t, kBucketSize> Remoteness(int bucket, const Id& target) const;

  // Stores a contact in a place that is in use, or in the first unused one.
  void Put(int bucket, int place, const Contact& contact, Status status);
  void Clear(int bucket) { BucketAt(bucket).statuses.fill(kUnused); }

 private:
  // What follows the buckets, for each of their places: nothing, the top byte of a member's number, or a Contact.
  enum class Form : uint8_t { kSmallMembers, kMembers, kContacts };

  // Each field of the places has its own array, so that one instruction compares all eight.
  struct Bucket {
    std::array<uint16_t, kBucketSize> statuses;
    std::array<uint16_t, kBucketSize> low_hosts;
    std::array<uint8_t, kBucketSize> high_hosts;
    uint16_t changed;
  };
  using Lanes [[gnu::vector_size(2 * kBucketSize)]] = uint16_t;

  static constexpr uint16_t kUnused = UINT16_MAX;

  template <typename Comparison>
  static IndexSet PlacesWhere(Comparison comparison) {
    using Bytes [[gnu::vector_size(kBucketSize)]] = uint8_t;
    const auto bytes = std::bit_cast<uint64_t>(__builtin_convertvector(comparison, Bytes));
    // Byte i keeps only its bit i, and the product adds up all bytes in the highest one.
    return IndexSet(static_cast<uint32_t>((bytes & 0x8040201008040201) * 0x0101010101010101 >> 56));
  }

  template <typename T>
  T* At(size_t offset) const {
    return reinterpret_cast<T*>(block_.get() + offset);
  }
  size_t EndOfBuckets() const { return (sizeof(uint64_t) + size_ * sizeof(Bucket) + 3) / 4 * 4; }
  Bucket& BucketAt(int bucket) const { return At<Bucket>(sizeof(uint64_t))[bucket]; }
  template <typename T>
  T& Extra(int bucket, int place) const {
    return At<T>(EndOfBuckets())[bucket * kBucketSize + place];
  }
  Lanes MissedIn(int bucket) const { return std::bit_cast<Lanes>(BucketAt(bucket).statuses) >> kTickBits; }
  uint32_t MemberAt(int bucket, int place) const {
    const uint32_t top = form_ == Form::kMembers ? Extra<uint8_t>(bucket, place) : 0;
    return top << 24 | uint32_t{BucketAt(bucket).high_hosts[place]} << 16 | BucketAt(bucket).low_hosts[place];
  }

  Buckets(uint64_t seed, int size, Form form);
  void Reshape(int size, Form form);
  [[gnu::noinline]] bool Holds(int bucket, int place, const Contact& contact) const;

  // The seed, the buckets, and what the form adds. They share one allocation to keep a Peer within one cache line.
  std::unique_ptr<std::byte[]> block_;
  uint8_t size_;
  Form form_;
};

}  // namespace kademlia
