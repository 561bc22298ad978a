#pragma once

#include <algorithm>
#include <cstdint>

#include "api/time.h"

namespace manyways {

// Ends slow start before a loss does, once the path seems full. It is HyStart, by Ha and Rhee, with Linux's constants.
class HybridStart {
 public:
  struct Acknowledgement {
    uint64_t acknowledged;  // The offset up to which all has arrived.
    uint64_t sent;          // The offset up to which data has been sent.
    uint32_t packets;
    Duration round_trip;
    Duration least_round_trip;
  };

  // Takes an acknowledgement in slow start, and returns whether slow start is to end.
  bool IsPathFull(const Acknowledgement& news, uint32_t window, Time now) {
    if (news.acknowledged > round_end_) *this = HybridStart(news.sent, now);
    if (window < kLeastWindow) return false;
    // A receiver of Linux acknowledges every second packet.
    const double acknowledgements = news.packets / 2.0;
    // If closely spaced acknowledgements go on for half a round trip, the next round's packets will fill a whole one.
    if (now - train_end_ <= kTrainGap * std::max(news.packets / 2, 1U)) {
      train_end_ = now;
      if (now - round_began_at_ > (news.least_round_trip + kTrainMargin) / 2) return true;
    }
    round_trip_ = std::min(round_trip_, news.round_trip);
    samples_ += acknowledgements;
    const Duration margin = std::clamp<Duration>(news.least_round_trip / 8, 4ms, 16ms);
    return samples_ > kLeastSamples && round_trip_ > news.least_round_trip + margin;
  }

  HybridStart() = default;

 private:
  static constexpr uint32_t kLeastWindow = 16;
  static constexpr double kLeastSamples = 8;
  static constexpr Duration kTrainGap = 2ms;
  static constexpr Duration kTrainMargin = 1ms;

  HybridStart(uint64_t round_end, Time now) : round_end_(round_end), round_began_at_(now), train_end_(now) {}

  uint64_t round_end_ = 0;
  Time round_began_at_;
  Time train_end_;
  Duration round_trip_ = Duration::max();  // The least of this round.
  double samples_ = 0;
};

}  // namespace manyways
