#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "api/time.h"

namespace manyways::explore {

// Learns from the timers that the nodes set how long a fault must last for them to notice it.
class TimeScales {
 public:
  // Timers that are longer than `longest`, or far shorter, do not count.
  explicit TimeScales(Duration longest) : longest_(longest) {}

  void NoteTimer(Duration delay);
  // One for each power of two that has occurred, in ascending order.
  const std::vector<Duration>& timers() const { return timers_; }
  // Returns about as long as the protocol needs to recover from a fault. It is based on the longest timer among those
  // that have at least this share of all.
  Duration RecoveryTime(double least_share) const;

 private:
  Duration longest_;
  std::vector<Duration> timers_;
  std::array<uint64_t, 64> counts_{};  // By the power of two.
  uint64_t total_ = 0;
};

}  // namespace manyways::explore
