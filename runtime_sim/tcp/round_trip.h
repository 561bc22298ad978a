#pragma once

#include <algorithm>
#include <chrono>

#include "api/time.h"

namespace manyways {

// Estimates a connection's round trip, and derives the retransmission time-out from it (RFC 6298).
class RoundTrip {
 public:
  // Linux's bounds. It puts the lower one on the margin above the smoothed round trip, and not on the whole time-out.
  static constexpr Duration kLeastMargin = 200ms;
  static constexpr Duration kLongestTimeout = 120s;

  void Note(Duration sample) {
    variation_ = is_known() ? (3 * variation_ + std::chrono::abs(smoothed_ - sample)) / 4 : sample / 2;
    smoothed_ = is_known() ? (7 * smoothed_ + sample) / 8 : sample;
    least_ = std::min(least_, sample);
    timeout_ = std::min(smoothed_ + std::max(4 * variation_, kLeastMargin), kLongestTimeout);
  }
  // Doubles the time-out, until the next sample.
  void BackOff() { timeout_ = std::min(2 * timeout_, kLongestTimeout); }

  bool is_known() const { return least_ != Duration::max(); }
  Duration smoothed() const { return smoothed_; }
  Duration least() const { return is_known() ? least_ : 0s; }
  Duration timeout() const { return timeout_; }

 private:
  Duration smoothed_{};
  Duration variation_{};
  Duration least_ = Duration::max();
  Duration timeout_ = 1s;
};

}  // namespace manyways
