#pragma once

// The keys of a run's random streams. Each purpose has its own stream, so that its draws do not affect the others.

#include <cstdint>

#include "api/hash.h"

namespace manyways {

// The values are part of every digest.
enum class Stream : uint8_t {
  kNodes = 1,
  kNetwork = 2,
  kChurn = 3,
  kTopology = 4,
  kPlacement = 5,
  kNat = 6,
  kNodeShares = 7,
  kCustomModel = 8,
  kPartition = 9,
  kBackoff = 10,
  kRandomFaults = 11,
  kFaultEffects = 12,
  kByteStreams = 13,
  kRollout = 14,
  kBrokenMembers = 15,
  kLastingFaults = 16,
  kExploration = 17,
  kDataLoss = 18,
};

constexpr uint64_t StreamKey(uint64_t seed, Stream stream) {
  // Protocols derive their keys as Hash(seed, member), and members are below 2^32.
  return Hash(seed, static_cast<uint64_t>(stream) << 32);
}

}  // namespace manyways
