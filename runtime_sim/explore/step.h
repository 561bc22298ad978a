#pragma once

#include <cstdint>
#include <optional>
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

  // Returns whether it has one of the traits that `key` chooses. Those are about `share` of all traits.
  bool HasTraitAmong(uint64_t key, double share) const;

  TraceRecord::Kind input{};
  uint32_t member = 0;
  uint16_t role = 0;
  Time time;
  std::optional<uint32_t> from;  // The member whose message it handles.
  uint64_t count = 0;            // That message's.
  // A hash of the role, of the kind of input and the trends of its fields, and of the kinds of message, timer, write
  // and fact that came of it. Steps with the same signature have probably taken the same path through the protocol.
  uint64_t signature = 0;
  std::vector<uint64_t> traits;  // The parts of the signature. The first is the input's.
  bool publishes = false;
  std::vector<Sent> sent;        // The messages that left for other members.
  std::vector<Duration> timers;  // The delays of the timers that it set.
};

}  // namespace manyways::explore
