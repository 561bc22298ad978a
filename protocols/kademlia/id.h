#pragma once

#include <array>
#include <bit>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>

#include "api/random.h"

namespace kademlia {

// The 160-bit id of a node or a torrent. The distance between two ids is their XOR, read as a number.
struct Id {
  static constexpr int kBits = 160;
  static constexpr size_t kBytes = kBits / 8;

  // These parse 20 bytes or 40 hexadecimal digits, and return std::nullopt for any other text.
  static std::optional<Id> FromBytes(std::string_view bytes);
  static std::optional<Id> FromHex(std::string_view digits);
  static Id Random(manyways::RandomStream& random);
  // Returns the id whose first 64 bits are `key`. The other bits are derived from those.
  static Id FromKey(uint64_t key) {
    const uint64_t more = key * 0x9e3779b97f4a7c15;
    Id id;
    id.SetPair(0, key);
    id.SetPair(2, more);
    id.words[4] = static_cast<uint32_t>(more * more >> 32);
    return id;
  }
  // Returns the id that a member has, unless the parameter `random_id` is set.
  static Id OfMember(uint64_t seed, uint32_t member) { return FromKey(KeyOfMember(seed, member)); }
  static uint64_t KeyOfMember(uint64_t seed, uint32_t member) { return manyways::Hash(seed, member); }

  std::string bytes() const;
  uint64_t key() const { return PairAt(0); }
  // Bit 0 is the most significant.
  bool bit(int index) const { return (words[index >> 5] << (index & 31) >> 31) != 0; }
  void Flip(int index) { words[index / 32] ^= 1U << (31 - index % 32); }

  friend Id operator^(Id a, const Id& b) {
    for (size_t i = 0; i < a.words.size(); ++i) a.words[i] ^= b.words[i];
    return a;
  }
  friend bool operator==(const Id& a, const Id& b) {
    return a.key() == b.key() && a.PairAt(2) == b.PairAt(2) && a.words[4] == b.words[4];
  }
  friend auto operator<=>(const Id&, const Id&) = default;

  std::array<uint32_t, 5> words = {};  // The most significant word comes first.

 private:
  // These treat two words as one number, with one access to memory. Plain structs require a little-endian machine.
  uint64_t PairAt(size_t first) const {
    uint64_t pair = 0;
    std::memcpy(&pair, &words[first], sizeof pair);
    return std::rotl(pair, 32);
  }
  void SetPair(size_t first, uint64_t pair) {
    pair = std::rotl(pair, 32);
    std::memcpy(&words[first], &pair, sizeof pair);
  }
};

// Returns the number of leading bits that the two ids share.
inline int CommonPrefix(const Id& a, const Id& b) {
  if (a.key() != b.key()) return std::countl_zero(a.key() ^ b.key());
  for (int i = 2; i < Id::kBits / 32; ++i) {
    if (a.words[i] != b.words[i]) return 32 * i + std::countl_zero(a.words[i] ^ b.words[i]);
  }
  return Id::kBits;
}

// Returns whether `a` is closer to `target` than `b` is.
inline bool IsCloser(const Id& a, const Id& b, const Id& target) {
  if (a.key() != b.key()) return (a.key() ^ target.key()) < (b.key() ^ target.key());
  return (a ^ target) < (b ^ target);
}

// Writes 40 hexadecimal digits.
std::ostream& operator<<(std::ostream& out, const Id& id);

}  // namespace kademlia
