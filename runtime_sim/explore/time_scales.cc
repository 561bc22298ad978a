#include "runtime_sim/explore/time_scales.h"

#include <algorithm>
#include <bit>

namespace manyways::explore {
namespace {

size_t PowerOf(Duration delay) { return std::bit_width(static_cast<uint64_t>(delay.count())); }

}  // namespace

void TimeScales::NoteTimer(Duration delay) {
  if (delay > longest_ || delay <= longest_ / 1000) return;
  ++total_;
  if (counts_.at(PowerOf(delay))++ == 0) timers_.insert(std::ranges::upper_bound(timers_, delay), delay);
}

Duration TimeScales::RecoveryTime(double least_share) const {
  const auto found = std::find_if(timers_.rbegin(), timers_.rend(), [&](Duration delay) {
    return static_cast<double>(counts_.at(PowerOf(delay))) >= least_share * static_cast<double>(total_);
  });
  return found == timers_.rend() ? longest_ : std::min(longest_, 2 * *found);
}

}  // namespace manyways::explore
