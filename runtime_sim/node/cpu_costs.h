#pragma once

#include <cstdint>
#include <vector>

#include "api/time.h"
#include "runtime_core/scenario/scenario.h"

namespace manyways {

// A scenario's `cpu_costs`, checked against its protocol.
class CpuCosts {
 public:
  enum class Action : uint8_t { kReceive, kSend };

  // Throws InputError.
  explicit CpuCosts(const Scenario& scenario);

  bool empty() const { return prices_.empty(); }
  // Whether any message can cost the nodes of this role anything.
  bool Concerns(uint16_t role) const;
  Duration Of(Action action, uint16_t role, uint32_t type, uint64_t bytes) const;

 private:
  static constexpr uint32_t kAny = 0;

  struct Price {
    Action action;
    uint32_t role;  // One more than its index, or kAny.
    uint32_t type;
    Duration per_message;
    Duration per_megabyte;
  };

  std::vector<Price> prices_;  // The one that takes precedence comes first.
};

}  // namespace manyways
