#include "runtime_sim/node/fault_triggers.h"

namespace manyways {

bool FaultTriggers::PointStrikes(uint32_t point) {
  if (!cursor_.state().watched) return false;
  Check(NodeAction::kReaches, point);
  return cursor_.faults().active.Strikes(point);
}

std::optional<std::vector<uint32_t>> FaultTriggers::ForecastPoints() {
  return cursor_.state().watched ? cursor_.faults().active.ForecastPoints() : std::vector<uint32_t>();
}

void FaultTriggers::Check(NodeAction action, uint32_t number) {
  for (const uint32_t index : cursor_.faults().active.CheckTriggers(action, number, cursor_.clock())) {
    const Fault& fault = cursor_.tables().fault_plan[index];
    const Duration delay = ToDuration(fault.config.when().delay());
    if (fault.victims.empty()) QueueStepAt(cursor_.state().member, FaultStep::kBegin, index, delay);
    fault.victims.ForEach([&](uint32_t victim) { QueueStepAt(victim, FaultStep::kBegin, index, delay); });
    if (fault.config.when().each_time() || !fault.trigger) continue;
    fault.trigger->watched.ForEach([&](uint32_t other) { QueueStepAt(other, FaultStep::kEndWatch, index, 0s); });
  }
}

void FaultTriggers::QueueStepAt(uint32_t member, FaultStep step, uint32_t fault, Duration delay) {
  if (delay > cursor_.horizon() - cursor_.clock()) return;
  if (member == cursor_.state().member) return cursor_.QueueFaultStep(cursor_.clock() + delay, step, fault);
  router_.Notify(FaultEvent(cursor_.clock() + delay, member, step, fault));
}

}  // namespace manyways
