#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "api/random.h"
#include "runtime_core/scenario/scenario.h"

namespace manyways::explore {

// What a scenario's `random_faults` allow. The search keeps within them, since the protocol need not survive anything
// else.
struct FaultRules {
  explicit FaultRules(const Scenario& scenario);

  // A message may be held wherever it may be delayed.
  bool Allows(config::FaultKind kind) const { return (kinds >> kind & 1) != 0; }

  // Returns a fault without a kind, for those of `members` that may be victims. There may be none.
  config::Fault FaultFor(std::vector<uint32_t> members, Duration lasts) const;
  // Returns a crash that is over before the other nodes notice, or nothing if that is not allowed.
  std::vector<config::Fault> BriefCrash(std::vector<uint32_t> members, RandomStream& random) const;

  uint32_t kinds = 0;  // A bit for each.
  MemberRange victims;
  Duration longest;
  Time healed_at;
  std::optional<uint32_t> most_down;
  std::map<uint32_t, std::string> message_types;  // By wire number. It is empty with a codec.
};

}  // namespace manyways::explore
