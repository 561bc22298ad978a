#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "protocols/kademlia/messages.h"

namespace kademlia {

// The storage of a routing table. Tables are most of a large network's memory, and ids would be most of a table. So it
// keeps no ids for as long as each follows from a member's number.
class Buckets {
 public:
  static constexpr int kTickBits = 14;

  struct Entry {
    uint32_t host;
    uint16_t port;
    uint16_t seen : kTickBits;
    uint16_t missed : 2;
  };
  struct Bucket {
    uint16_t size = 0;
    uint16_t changed = 0;
    std::array<Entry, kBucketSize> entries = {};
  };

  // It starts with one bucket. `seed` is that of Id::OfMember().
  explicit Buckets(uint64_t seed) : seed_(seed), buckets_(1) {}

  int size() const { return static_cast<int>(buckets_.size()); }
  Bucket& operator[](int bucket) { return buckets_[bucket]; }
  const Bucket& operator[](int bucket) const { return buckets_[bucket]; }
  std::span<const std::byte> memory() const { return std::as_bytes(std::span(buckets_)); }

  // The first 64 bits of the id, which are much quicker to have.
  uint64_t KeyAt(int bucket, uint16_t place) const {
    return ids_.empty() ? Id::KeyOfMember(seed_, buckets_[bucket].entries[place].host) : ids_[bucket][place].key();
  }
  Contact ContactAt(int bucket, uint16_t place) const {
    const Entry& entry = buckets_[bucket].entries[place];
    return {ids_.empty() ? Id::OfMember(seed_, entry.host) : ids_[bucket][place], entry.host, entry.port};
  }

  // `place` is in use, or the first that is not.
  void Put(int bucket, uint16_t place, const Id& id, const Entry& entry);
  void Grow(int size);

 private:
  void SpellOutIds();

  uint64_t seed_;
  std::vector<Bucket> buckets_;
  std::vector<std::array<Id, kBucketSize>> ids_;  // Empty, or one for each bucket.
};

}  // namespace kademlia
