#include "runtime_core/node/run_counters.h"

#include "runtime_core/observing/run_totals.pb.h"

namespace manyways {

void RunCounters::CountDrop(Time time, Drop cause, uint64_t messages) {
  dropped_[static_cast<size_t>(cause)] += messages;
  if (time_series_ != nullptr) time_series_->NoteDrops(time, cause, messages);
  for (; listener_ != nullptr && messages > 0; --messages) listener_->OnDrop(cause);
}

void RunCounters::AddToCounter(Time time, uint32_t metric, int64_t amount) {
  metrics_.Count(metric, amount);
  if (time_series_ != nullptr) time_series_->MetricsAt(time).Count(metric, amount);
  if (listener_ != nullptr) listener_->OnMetric(metric, amount);
}

void RunCounters::AddToHistogram(Time time, uint32_t metric, int64_t value) {
  metrics_.Record(metric, value);
  if (time_series_ != nullptr) time_series_->MetricsAt(time).Record(metric, value);
  if (listener_ != nullptr) listener_->OnMetric(metric, value);
}

void RunCounters::WriteTo(stats::RunTotals& totals) const {
  totals.set_events(events_);
  totals.set_messages(messages_);
  totals.set_digest(digest_);
  for (size_t i = 0; i < kDropNames.size(); ++i) (*totals.mutable_dropped())[kDropNames[i]] = dropped_[i];
  metrics_.WriteTo(totals);
  if (time_series_ != nullptr) *totals.mutable_time_series() = time_series_->TimeSeries();
}

}  // namespace manyways
