#pragma once

#include <cstdint>
#include <vector>

#include "api/time.h"
#include "runtime_sim/faults/fault_plan.h"

namespace manyways {

// The triggers that watch one member. Only the member's own events touch this state.
class ArmedTriggers {
 public:
  struct Id {
    friend bool operator==(const Id&, const Id&) = default;

    uint32_t fault;       // Its index in the plan.
    uint8_t stage;        // See Fault::TriggerAt().
    uint32_t victim = 0;  // For an ending, the member at which it ends the fault.
  };

  // `plan` must outlive this object.
  ArmedTriggers(const FaultPlan& plan, uint32_t member) : plan_(plan), member_(member) {}

  // A trigger that is armed already starts to count afresh.
  void Arm(const Id& id, Time now);
  void Disarm(const Id& id);
  // If this is false, Check() would do nothing. It is false for most actions.
  bool MayConcern(NodeAction action, uint32_t number) const { return (filter_ & BitOf(action, number)) != 0; }
  // Notes an action of the member, and returns the triggers that it sets off. `is_restarting` tells whether a crash of
  // the member has ended at this instant.
  std::vector<Id> Check(NodeAction action, uint32_t number, Time now, bool is_restarting);

 private:
  struct Armed {
    Id id;
    // Copies from the trigger, since most actions concern none and the plan is slow to look into.
    NodeAction action;
    uint32_t number;
    Time quiet_since;
    uint32_t seen = 0;
    Time set_off_at = Time::min();
  };

  static uint64_t BitOf(NodeAction action, uint32_t number) {
    return uint64_t{1} << (number + 11 * static_cast<uint32_t>(action)) % 64;
  }
  void UpdateFilter();

  const FaultPlan& plan_;
  uint32_t member_;
  std::vector<Armed> armed_;
  uint64_t filter_ = 0;  // The BitOf() each of them.
};

}  // namespace manyways
