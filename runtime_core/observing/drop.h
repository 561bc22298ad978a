#pragma once

#include <array>
#include <cstdint>

namespace manyways {

// Why a message reached no handler, or a connection was turned away.
enum class Drop : uint8_t {
  kLost,
  kUnroutable,
  kReceiverDown,
  kMalformed,
  kUnknownType,
  kLateReply,
  kQueueFull,
  kBehindNat,
  kUnauthentic,
  kReplayed,
  kTooSlow,
  kOverloaded
};
inline constexpr std::array kDropNames = {"lost",         "unroutable", "receiver_down", "malformed",
                                          "unknown_type", "late_reply", "queue_full",    "behind_nat",
                                          "unauthentic",  "replayed",   "too_slow",      "overloaded"};

}  // namespace manyways
