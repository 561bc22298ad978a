#include "runtime_core/observing/samples.h"

#include <string>

namespace manyways {

MetricSample SampleCoder::Make(Time time, Address node, uint32_t metric, int64_t value) {
  if (metric >= metrics_.size()) metrics_ = internal::RegisteredMetrics();
  return {time, node, metrics_[metric].name, metrics_[metric].kind == internal::MetricKind::kDurations, value};
}

void SampleCoder::AddTo(Journal& journal, Time time, uint32_t member, uint32_t metric, int64_t value) {
  const MetricSample sample = Make(time, Address::Member(member), metric, value);
  std::string bytes(reinterpret_cast<const char*>(&value), sizeof value);
  journal.Add(time, member, Journal::Kind::kSample, sample.is_duration ? 1 : 0, bytes.append(sample.metric));
}

MetricSample SampleCoder::From(const Journal::Entry& entry) {
  const auto value = static_cast<int64_t>(entry.payload.word(0));
  return {entry.time, Address::Member(entry.member), entry.payload.view().substr(sizeof value), entry.payload.type != 0,
          value};
}

}  // namespace manyways
