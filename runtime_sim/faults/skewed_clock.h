#pragma once

#include <algorithm>
#include <cstdint>

#include "api/time.h"

namespace manyways {

// What one node takes for the time. It never goes back. All arguments named `now` are true times, which must not
// either.
class SkewedClock {
 public:
  Time Read(Time now) const { return std::max(Unheld(now), floor_); }

  // The first true time, from `now` on, at which it reads `reading` or more. Time::max() if that is out of reach.
  Time When(Time reading, Time now) const {
    if (reading <= Read(now)) return now;
    const __int128_t wait = (__int128_t{(reading - base_).count()} * kUnit + rate_ - 1) / rate_;
    return reading > kLatest || wait > (kLatest - since_).count() ? Time::max()
                                                                  : since_ + Duration(static_cast<int64_t>(wait));
  }

  // Only for a clock that has not been read.
  void Set(Time reading, Time now) {
    since_ = now;
    base_ = floor_ = std::min(reading, kLatest);
  }

  // To fall behind, it stands still for that long.
  void Shift(Duration offset, Time now) {
    Rebase(now);
    base_ = std::clamp(base_ + offset, floor_ - kFurthestBehind, kLatest);
  }
  // Ends such a standstill.
  void Release(Time now) {
    Rebase(now);
    base_ = floor_;
  }
  // In seconds gained each second.
  void SetDrift(double drift, Time now) {
    Rebase(now);
    rate_ = kUnit + static_cast<int64_t>(std::clamp(drift, -0.9, 1.0) * kUnit);
  }

 private:
  static constexpr int64_t kUnit = 1'000'000'000;
  // Adding the longest delay of a timer to it cannot overflow.
  static constexpr Time kLatest{Duration((int64_t{1} << 62) - 1)};
  static constexpr Duration kFurthestBehind = std::chrono::years(10);

  Time Unheld(Time now) const {
    if (rate_ == kUnit) return std::min(base_ + (now - since_), kLatest);
    const auto passed = static_cast<int64_t>(__int128_t{(now - since_).count()} * rate_ / kUnit);
    return base_ + std::min(Duration(passed), kLatest - base_);
  }
  void Rebase(Time now) {
    floor_ = Read(now);
    base_ = Unheld(now);
    since_ = now;
  }

  Time since_;
  Time base_;   // What it would have read then, if it could go back.
  Time floor_;  // What it did read.
  int64_t rate_ = kUnit;
};

}  // namespace manyways
