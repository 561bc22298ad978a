#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "api/address.h"
#include "api/internal/metric_registry.h"
#include "api/time.h"
#include "runtime_core/observing/journal.h"

namespace manyways {

// One value that was recorded in a histogram.
struct MetricSample {
  Time time;
  Address node;  // For an observer's value, the node of the observation, or nobody at the run's end.
  std::string_view metric;
  bool is_duration;
  int64_t value;  // A duration is in nanoseconds.
};

// Gets a run's samples in the order of the journal. It may be called on any thread, but on one at a time.
using SampleSink = std::function<void(const MetricSample& sample)>;

// Makes samples, and carries them through a journal. They travel with the metric's name, because processes may number
// their metrics differently.
class SampleCoder {
 public:
  // The result is valid until the next call.
  MetricSample Make(Time time, Address node, uint32_t metric, int64_t value);
  void AddTo(Journal& journal, Time time, uint32_t member, uint32_t metric, int64_t value);
  // Requires an entry of the kind kSample.
  static MetricSample From(const Journal::Entry& entry);

 private:
  std::vector<internal::MetricSpec> metrics_;
};

}  // namespace manyways
