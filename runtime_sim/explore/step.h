#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "api/time.h"
#include "runtime_core/trace/record.h"

namespace manyways::explore {

// One run of a handler, as the search sees it.
struct Step {
  struct Sent {
    uint32_t to;
    uint32_t type;
    uint64_t count;
  };

  TraceRecord::Kind input{};
  uint32_t member = 0;
  Time time;
  std::optional<uint32_t> from;  // The member whose message it handles.
  uint64_t count = 0;            // That message's.
  // A hash of the role, of the kind of input, and of the kinds of message, timer, write and fact that came of it. Steps
  // with the same signature have probably taken the same path through the protocol.
  uint64_t signature = 0;
  std::vector<uint64_t> traits;  // The parts of the signature. The first is the input's.
  bool publishes = false;
  std::vector<Sent> sent;        // The messages that left for other members.
  std::vector<Duration> timers;  // The delays of the timers that it set.
};

// How often the steps of each signature have occurred in the runs so far. A protocol at rest repeats a few signatures.
// The rare ones are its changes of state, such as elections and recoveries, and those are where faults do the most
// harm.
class StepCensus {
 public:
  void Add(uint64_t signature, uint64_t count);

  // Returns how many times rarer the signature is than one that is just common. So it is above 1 for a rare one.
  double Rarity(uint64_t signature) const;

 private:
  std::unordered_map<uint64_t, double> counts_;
  double total_ = 0;
  double sum_of_squares_ = 0;
};

}  // namespace manyways::explore
