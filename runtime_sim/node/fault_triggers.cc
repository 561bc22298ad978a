#include "runtime_sim/node/fault_triggers.h"

#include <array>

namespace manyways {

bool FaultTriggers::PointStrikes(uint32_t point) {
  if (!cursor_.state().watched) return false;
  Check(NodeAction::kReaches, point);
  return cursor_.faults().active.Strikes(point);
}

std::optional<std::vector<uint32_t>> FaultTriggers::ForecastPoints() {
  return cursor_.state().watched ? cursor_.faults().active.ForecastPoints() : std::vector<uint32_t>();
}

void FaultTriggers::OnPublish(internal::Payload fact) {
  const uint32_t member = cursor_.state().member;
  for (const uint32_t index : cursor_.tables().faults_by_fact) {
    const Fault& fault = cursor_.tables().fault_plan[index];
    if (fault.last_to_publish->type() != fact.type || !fault.candidates.contains(member)) continue;
    if (!fault.last_to_publish->Matches(fact)) {
      cursor_.faults().published_last.erase(index);
      continue;
    }
    cursor_.faults().published_last[index] = cursor_.clock();
    fault.candidates.ForEach([&](uint32_t other) {
      if (other != member) QueueStepAt(other, FaultStep::kNoteFact, {index, 0, member}, 0s);
    });
  }
  Check(NodeAction::kPublishes, fact.type);
}

void FaultTriggers::NoteFactOfAnother(const Event& event) {
  const Time published_at =
      event.time - router_.network().LeastBetween(std::array{event.type}, std::array{cursor_.state().member});
  std::map<uint32_t, Time>& own = cursor_.faults().published_last;
  if (const auto found = own.find(FaultOf(event)); found != own.end() && found->second < published_at) own.erase(found);
}

void FaultTriggers::ArmEnding(uint32_t fault) {
  const ArmedTriggers::Id id{fault, Fault::kEndingStage, cursor_.state().member};
  const MemberSet& watched = cursor_.tables().fault_plan[fault].ending->watched;
  if (watched.empty()) QueueStepAt(id.victim, FaultStep::kWatch, id, 0s);
  watched.ForEach([&](uint32_t member) { QueueStepAt(member, FaultStep::kWatch, id, 0s); });
}

void FaultTriggers::Check(NodeAction action, uint32_t number) {
  NodeFaultState& faults = cursor_.faults();
  if (!faults.triggers.MayConcern(action, number)) return;
  const bool is_restarting = faults.active.crash_ended_at() == cursor_.clock();
  for (const ArmedTriggers::Id& id : faults.triggers.Check(action, number, cursor_.clock(), is_restarting)) Fire(id);
}

void FaultTriggers::Fire(const ArmedTriggers::Id& id) {
  const Fault& fault = cursor_.tables().fault_plan[id.fault];
  const Fault::Trigger& trigger = fault.TriggerAt(id.stage);
  const Duration delay = ToDuration(trigger.config.delay());
  const auto tell = [&](const MemberSet& members, FaultStep step, const ArmedTriggers::Id& about, Duration after) {
    members.ForEach([&](uint32_t member) { QueueStepAt(member, step, about, after); });
  };
  if (id.stage == Fault::kEndingStage) return QueueStepAt(id.victim, FaultStep::kEndEarly, {id.fault, 0}, delay);
  if (const auto next = static_cast<uint8_t>(id.stage + 1); next < fault.triggers.size()) {
    tell(fault.triggers[next].watched, FaultStep::kWatch, {id.fault, next}, delay);
  } else if (fault.Addressees().empty()) {
    QueueStepAt(cursor_.state().member, FaultStep::kBegin, {id.fault, 0}, delay);
  } else {
    tell(fault.Addressees(), FaultStep::kBegin, {id.fault, 0}, delay);
  }
  if (!trigger.config.each_time()) tell(trigger.watched, FaultStep::kEndWatch, id, 0s);
}

void FaultTriggers::QueueStepAt(uint32_t member, FaultStep step, const ArmedTriggers::Id& id, Duration delay) {
  if (delay > cursor_.horizon() - cursor_.clock()) return;
  const bool is_own = member == cursor_.state().member;
  Event event = FaultEvent(cursor_.clock() + delay, is_own ? cursor_.index() : member, step, id.fault, id.stage);
  // As the sender, it would take precedence over the step in the order of events.
  event.type = id.victim;
  is_own ? cursor_.Queue(event) : router_.Notify(event);
}

}  // namespace manyways
