#pragma once

// Mixes a node's inputs and outputs into its hash. Traces store these hashes, so nothing here may change.

#include <cstdint>
#include <string_view>
#include <type_traits>

#include "api/caller.h"
#include "api/internal/payload.h"
#include "api/time.h"
#include "base/byte_hash.h"

namespace manyways::digest {

enum class Step : uint8_t {
  kStart = 1,
  kCrash,
  kMessage,
  kTimer,
  kAction,
  kSend,
  kSetTimer,
  kCancelTimer,
  kSendReliably,
  kBroken,
  kRoom,
  kWrite,
  kSync,
  kSynced,
  kSecureBytes,
  kListen
};

constexpr uint64_t Mix(uint64_t hash, uint64_t word) {
  constexpr uint64_t kFactor = 0x9e3779b97f4a7c15;
#ifdef __x86_64__
  // This is the same product. In a function that is short of registers, GCC would pass it through the stack.
  if (!std::is_constant_evaluated()) {
    uint64_t low = hash ^ word;
    uint64_t high = 0;
    asm("mulq %2" : "+a"(low), "=d"(high) : "rm"(kFactor) : "cc");
    return low ^ high;
  }
#endif
  const __uint128_t product = __uint128_t{hash ^ word} * kFactor;
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

// `detail` must be below 2^56.
constexpr uint64_t Mix(uint64_t hash, Step step, uint64_t detail) {
  return Mix(hash, detail << 8 | static_cast<uint64_t>(step));
}

constexpr uint64_t Mix(uint64_t hash, Duration duration) { return Mix(hash, static_cast<uint64_t>(duration.count())); }
constexpr uint64_t Mix(uint64_t hash, Time time) { return Mix(hash, time.time_since_epoch()); }

// Use this for data longer than a few words, where mixing word by word would be a slow chain of multiplications.
inline uint64_t Mix(uint64_t hash, std::string_view bytes) { return Mix(hash, HashBytes(bytes)); }
inline constexpr uint32_t kLongestMixedByWord = 128;

[[gnu::always_inline]] inline uint64_t Mix(uint64_t hash, Step step, const Caller& peer, internal::Payload message) {
  // A call's number is left out, since a codec may put its own on the wire.
  const uint64_t shape = static_cast<uint64_t>(peer.delivery) << 54 | uint64_t{message.size} << 32 | message.type;
  hash = Mix(Mix(hash, step, shape), peer.address.bits());
  if (message.size > kLongestMixedByWord) [[unlikely]] {
    return Mix(hash, message.view());
  }
  for (size_t i = 0; i * 8 < message.size; ++i) hash = Mix(hash, message.word(i));
  return hash;
}

}  // namespace manyways::digest
