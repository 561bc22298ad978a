#include "runtime_sim/engine/scenario_events.h"

namespace manyways {

ScenarioEvents::ScenarioEvents(const EngineSetup& setup, const MemberTables& tables)
    : partition_(setup.partition),
      schedule_(setup.roster.scenario(), setup.handover != nullptr ? Time(-1ns) : setup.horizon),
      lives_(tables.nodes.size(), setup.handover != nullptr ? setup.handover->FirstIncarnation() : 0),
      faults_(tables.fault_plan),
      scenario_faults_(faults_.size()),
      next_fault_time_(faults_.empty() ? Time::max() : faults_.front().at) {
  FindNextChange();
}

void ScenarioEvents::TakeThrough(Time last, const Visitor& visit) {
  for (; next_change_.time <= last; FindNextChange()) {
    visit(LifeEvent(next_change_.time, partition_.SeatOf(next_change_.member).index, next_change_.start));
  }
  while (next_fault_time_ <= last) {
    ForEachFirstStep(next_fault_++, visit);
    next_fault_time_ = next_fault_ < scenario_faults_ ? faults_[next_fault_].at : Time::max();
  }
}

Event ScenarioEvents::LifeEvent(Time time, uint32_t index, bool start) {
  return {.time = time, .node = index, .count = life_events_++, .type = start ? lives_[index]++ : Event::kCrash};
}

void ScenarioEvents::ForEachFirstStep(uint32_t number, const Visitor& visit) const {
  const Fault& fault = faults_[number];
  (fault.triggers.empty() ? fault.Addressees() : fault.triggers.front().watched).ForEach([&](uint32_t member) {
    const Partition::Seat seat = partition_.SeatOf(member);
    if (seat.rank != partition_.rank()) return;
    visit(FaultEvent(fault.at, seat.index, fault.triggers.empty() ? FaultStep::kBegin : FaultStep::kWatch, number));
  });
}

void ScenarioEvents::FindNextChange() {
  while (schedule_.next_time() != Time::max()) {
    next_change_ = schedule_.Pop();
    if (partition_.SeatOf(next_change_.member).rank == partition_.rank()) return;
  }
  next_change_.time = Time::max();
}

}  // namespace manyways
