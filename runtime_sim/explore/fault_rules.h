#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "runtime_core/scenario/scenario.h"

namespace manyways::explore {

// What a scenario's `random_faults` allow. The search keeps within them, since the protocol need not survive anything
// else.
struct FaultRules {
  explicit FaultRules(const Scenario& scenario);

  // A message may be held wherever it may be delayed.
  bool Allows(config::FaultKind kind) const { return (kinds >> kind & 1) != 0; }

  uint32_t kinds = 0;  // A bit for each.
  MemberRange victims;
  Duration longest;
  Time healed_at;
  std::optional<uint32_t> most_down;
  std::map<uint32_t, std::string> message_types;  // By wire number. It is empty with a codec.
};

}  // namespace manyways::explore
