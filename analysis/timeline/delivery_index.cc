#include "analysis/timeline/delivery_index.h"

#include <algorithm>

#include "analysis/timeline/causal_merge.h"
#include "analysis/timeline/recent_sends.h"
#include "runtime_core/trace/stream_messages.h"

namespace manyways {

DeliveryIndex::DeliveryIndex(const TraceFolder& traces) {
  struct Send {
    size_t number;
    Time time;
  };
  RecentSends<Send> sends(traces.header());
  CausalMerge merge(traces);
  while (const TraceEntry* const entry = merge.Next()) {
    end_ = entry->record.clock;
    if (const Send* const send = sends.Find(*entry)) {
      arrives_[send->number] = true;
      longest_delay_ = std::max(longest_delay_, end_ - send->time);
    }
    ForEachTransmission(*entry, [&](const Output& output, uint32_t /*type*/) {
      sends.Add(*entry, output, {arrives_.size(), end_});
      arrives_.push_back(false);
    });
  }
}

DeliveryIndex::Outcome DeliveryIndex::Next(const TraceEntry& sender, const Output& output) {
  // The trace of a running service may have grown since the index was built.
  if (asked_ == arrives_.size()) return Outcome::kInFlight;
  if (arrives_[asked_++]) return Outcome::kArrives;
  if (!output.to.is_member() || IsStreamMessage(output.type)) return Outcome::kLeaves;
  return end_ - sender.record.clock <= longest_delay_ ? Outcome::kInFlight : Outcome::kLost;
}

}  // namespace manyways
