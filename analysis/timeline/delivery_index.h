#pragma once

#include <cstdint>
#include <vector>

#include "analysis/timeline/entry.h"
#include "runtime_core/trace/trace_reader.h"

namespace manyways {

// Records whether each message of a trace arrived, so that a second pass over the trace knows the outcome when it
// reaches the send. The index uses one bit per message.
class DeliveryIndex {
 public:
  enum class Outcome : uint8_t {
    kArrives,
    kLost,      // No node received it: the network lost it, or its receiver was down.
    kInFlight,  // The trace ends too soon to know.
    kLeaves,    // Its destination is not a member, or it went into a byte stream and has no receipt of its own.
  };

  // Reads the whole trace.
  explicit DeliveryIndex(const TraceFolder& traces);

  // Returns the outcome of the next message. Call it once for each output that ForEachTransmission() visits, in the
  // order of the trace.
  Outcome Next(const TraceEntry& sender, const Output& output);

 private:
  std::vector<bool> arrives_;
  size_t asked_ = 0;
  Duration longest_delay_{};
  Time end_;
};

}  // namespace manyways
