#include "runtime_core/observing/tally.h"

#include <algorithm>
#include <tuple>

#include "runtime_core/observing/course.h"

namespace manyways {
namespace {

template <typename Map>
void AddCounts(const Map& part, Map& total) {
  for (const auto& [key, count] : part) {
    // Unsigned, so that a counter that overflows wraps the same way in any order.
    total[key] = static_cast<uint64_t>(total[key]) + static_cast<uint64_t>(count);
  }
}

void AddHistogram(const tally::Histogram& part, tally::Histogram& total) {
  total.set_durations(part.durations());
  if (part.count() == 0) return;
  total.set_min(total.count() == 0 ? part.min() : std::min(total.min(), part.min()));
  total.set_max(total.count() == 0 ? part.max() : std::max(total.max(), part.max()));
  total.set_count(total.count() + part.count());
  SetSum(SumOf(total) + SumOf(part), total);
  AddCounts(part.buckets(), *total.mutable_buckets());
}

auto PrecedenceOf(const tally::Failure& failure) {
  return std::tuple(failure.nanoseconds(), !failure.has_member(), failure.member());
}

}  // namespace

void AddTally(const tally::Tally& part, tally::Tally& total) {
  total.set_events(total.events() + part.events());
  total.set_messages(total.messages() + part.messages());
  total.set_digest(total.digest() + part.digest());
  AddCounts(part.dropped(), *total.mutable_dropped());
  AddCounts(part.faults(), *total.mutable_faults());
  AddCounts(part.counters(), *total.mutable_counters());
  for (const auto& [name, histogram] : part.histograms()) AddHistogram(histogram, (*total.mutable_histograms())[name]);
  if (part.has_course()) AddCourse(part.course(), *total.mutable_course());
  if (part.has_failure() && (!total.has_failure() || PrecedenceOf(part.failure()) < PrecedenceOf(total.failure()))) {
    *total.mutable_failure() = part.failure();
  }
}

__int128_t SumOf(const tally::Histogram& histogram) {
  return __int128_t{histogram.sum_high()} << 64 | histogram.sum_low();
}

void SetSum(__int128_t sum, tally::Histogram& histogram) {
  histogram.set_sum_low(static_cast<uint64_t>(sum));
  histogram.set_sum_high(static_cast<int64_t>(sum >> 64));
}

}  // namespace manyways
