#include "runtime_core/observing/summarize.h"

#include <algorithm>
#include <map>

#include "runtime_core/observing/tally.h"

namespace manyways {
namespace {

// The least value that `percent` of all values do not exceed.
int64_t Percentile(const tally::Histogram& histogram, uint64_t percent) {
  uint64_t seen = 0;
  for (const auto& [value, count] :
       std::map<int64_t, uint64_t>(histogram.buckets().begin(), histogram.buckets().end())) {
    seen += count;
    if (seen * 100 >= histogram.count() * percent) return std::clamp(value, histogram.min(), histogram.max());
  }
  return histogram.max();
}

}  // namespace

Summary::Distribution Summarize(const tally::Histogram& histogram) {
  if (histogram.count() == 0) return {};
  const double unit = histogram.durations() ? 1e9 : 1;
  return {.count = histogram.count(),
          .mean = static_cast<double>(SumOf(histogram)) / static_cast<double>(histogram.count()) / unit,
          .p50 = static_cast<double>(Percentile(histogram, 50)) / unit,
          .p99 = static_cast<double>(Percentile(histogram, 99)) / unit,
          .max = static_cast<double>(histogram.max()) / unit};
}

Summary Summarize(const Scenario& scenario, const tally::Tally& tally, Time end) {
  Summary summary;
  summary.protocol = scenario.protocol().name;
  summary.seed = scenario.config().seed();
  summary.nodes = scenario.config().nodes();
  summary.simulated = end.time_since_epoch();
  summary.events = tally.events();
  summary.messages = tally.messages();
  summary.digest = tally.digest();
  summary.dropped.insert(tally.dropped().begin(), tally.dropped().end());
  summary.faults.insert(tally.faults().begin(), tally.faults().end());
  summary.counters.insert(tally.counters().begin(), tally.counters().end());
  for (const auto& [name, histogram] : tally.histograms()) summary.histograms[name] = Summarize(histogram);
  if (tally.has_course()) summary.details = std::make_shared<tally::Tally>(tally);
  if (tally.has_failure()) {
    const tally::Failure& failure = tally.failure();
    summary.failure = {.time = Time(Duration(failure.nanoseconds())),
                       .node = failure.has_member() ? Address::Member(failure.member()) : Address(),
                       .cause = failure.cause()};
  }
  return summary;
}

}  // namespace manyways
