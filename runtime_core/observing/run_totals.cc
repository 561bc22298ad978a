#include "runtime_core/observing/run_totals.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "runtime_core/observing/time_series.h"

namespace manyways {
namespace {

template <typename Map>
void AddCounts(const Map& part, Map& total) {
  for (const auto& [key, count] : part) {
    // The addition is unsigned, so that a counter that overflows wraps to the same value in any order.
    total[key] = static_cast<uint64_t>(total[key]) + static_cast<uint64_t>(count);
  }
}

void AddHistogram(const stats::Histogram& part, stats::Histogram& total) {
  total.set_durations(part.durations());
  if (part.count() == 0) return;
  total.set_min(total.count() == 0 ? part.min() : std::min(total.min(), part.min()));
  total.set_max(total.count() == 0 ? part.max() : std::max(total.max(), part.max()));
  total.set_count(total.count() + part.count());
  SetSum(SumOf(total) + SumOf(part), total);
  AddCounts(part.buckets(), *total.mutable_buckets());
}

auto PrecedenceOf(const stats::Failure& failure) {
  return std::tuple(failure.nanoseconds(), !failure.has_member(), failure.member());
}

}  // namespace

void AddTotals(const stats::RunTotals& part, stats::RunTotals& total) {
  total.set_events(total.events() + part.events());
  total.set_messages(total.messages() + part.messages());
  total.set_digest(total.digest() + part.digest());
  AddCounts(part.dropped(), *total.mutable_dropped());
  AddCounts(part.faults(), *total.mutable_faults());
  AddCounts(part.cpu_time(), *total.mutable_cpu_time());
  AddCounts(part.counters(), *total.mutable_counters());
  for (const auto& [name, histogram] : part.histograms()) AddHistogram(histogram, (*total.mutable_histograms())[name]);
  if (part.has_time_series()) AddTimeSeries(part.time_series(), *total.mutable_time_series());
  if (part.has_failure() && (!total.has_failure() || PrecedenceOf(part.failure()) < PrecedenceOf(total.failure()))) {
    *total.mutable_failure() = part.failure();
  }
}

__int128_t SumOf(const stats::Histogram& histogram) {
  return __int128_t{histogram.sum_high()} << 64 | histogram.sum_low();
}

void SetSum(__int128_t sum, stats::Histogram& histogram) {
  histogram.set_sum_low(static_cast<uint64_t>(sum));
  histogram.set_sum_high(static_cast<int64_t>(sum >> 64));
}

namespace {

double UnitOf(const stats::Histogram& histogram) { return histogram.durations() ? 1e9 : 1; }

// For each percentage from 0 to 100, the least value that so many of all values do not exceed.
std::vector<double> Percentiles(const stats::Histogram& histogram) {
  const double unit = UnitOf(histogram);
  std::vector<double> percentiles = {static_cast<double>(histogram.min()) / unit};
  uint64_t seen = 0;
  for (const auto& [value, count] :
       std::map<int64_t, uint64_t>(histogram.buckets().begin(), histogram.buckets().end())) {
    seen += count;
    const auto within = static_cast<double>(std::clamp(value, histogram.min(), histogram.max()));
    while (percentiles.size() < 100 && seen * 100 >= histogram.count() * percentiles.size()) {
      percentiles.push_back(within / unit);
    }
  }
  percentiles.resize(101, static_cast<double>(histogram.max()) / unit);
  return percentiles;
}

Summary::CpuLoad LoadOf(const stats::RunTotals& totals, Time end) {
  const auto& times = totals.cpu_time();
  const auto busiest = std::ranges::max_element(
      times, {}, [](const auto& entry) { return std::pair(entry.second, -int64_t{entry.first}); });
  __int128_t sum = 0;
  for (const auto& [member, time] : times) sum += time;
  // A run that was cut short may end before its last work does.
  const auto whole = static_cast<double>(std::max({end.time_since_epoch().count(), busiest->second, int64_t{1}}));
  return {.mean = static_cast<double>(sum) / static_cast<double>(times.size()) / whole,
          .max = static_cast<double>(busiest->second) / whole,
          .busiest_member = busiest->first};
}

}  // namespace

Summary::Distribution Summarize(const stats::Histogram& histogram) {
  if (histogram.count() == 0) return {};
  const std::vector<double> percentiles = Percentiles(histogram);
  return {.count = histogram.count(),
          .mean = static_cast<double>(SumOf(histogram)) / static_cast<double>(histogram.count()) / UnitOf(histogram),
          .p50 = percentiles[50],
          .p99 = percentiles[99],
          .max = percentiles[100]};
}

Summary Summarize(const Scenario& scenario, const stats::RunTotals& totals, Time end) {
  Summary summary;
  summary.protocol = scenario.protocol().name;
  summary.seed = scenario.config().seed();
  summary.nodes = scenario.config().nodes();
  summary.simulated = end.time_since_epoch();
  summary.events = totals.events();
  summary.messages = totals.messages();
  summary.digest = totals.digest();
  summary.dropped.insert(totals.dropped().begin(), totals.dropped().end());
  summary.faults.insert(totals.faults().begin(), totals.faults().end());
  summary.counters.insert(totals.counters().begin(), totals.counters().end());
  for (const auto& [name, histogram] : totals.histograms()) {
    summary.histograms[name] = Summarize(histogram);
    if (histogram.count() > 0) summary.percentiles[name] = Percentiles(histogram);
  }
  if (!totals.cpu_time().empty()) summary.cpu_load = LoadOf(totals, end);
  if (totals.has_time_series()) summary.details = std::make_shared<stats::RunTotals>(totals);
  if (totals.has_failure()) {
    const stats::Failure& failure = totals.failure();
    summary.failure = {.time = Time(Duration(failure.nanoseconds())),
                       .node = failure.has_member() ? Address::Member(failure.member()) : Address(),
                       .cause = failure.cause()};
  }
  return summary;
}

}  // namespace manyways
