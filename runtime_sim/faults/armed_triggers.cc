#include "runtime_sim/faults/armed_triggers.h"

#include <algorithm>
#include <utility>

namespace manyways {

void ArmedTriggers::Arm(const Id& id, Time now) {
  Disarm(id);
  const Fault::Trigger& trigger = plan_[id.fault].TriggerAt(id.stage);
  armed_.push_back({id, trigger.action, trigger.number, now});
  UpdateFilter();
}

void ArmedTriggers::Disarm(const Id& id) {
  std::erase_if(armed_, [&](const Armed& armed) { return armed.id == id; });
  UpdateFilter();
}

void ArmedTriggers::UpdateFilter() {
  filter_ = 0;
  for (const Armed& armed : armed_) filter_ |= BitOf(armed.action, armed.number);
}

std::vector<ArmedTriggers::Id> ArmedTriggers::Check(NodeAction action, uint32_t number, Time now, bool is_restarting) {
  std::vector<Id> set_off;
  const size_t disarmed = std::erase_if(armed_, [&](Armed& armed) {
    if (armed.action != action || armed.number != number) return false;
    const Fault& fault = plan_[armed.id.fault];
    const Fault::Trigger& trigger = fault.TriggerAt(armed.id.stage);
    const uint32_t concerned = armed.id.stage == Fault::kEndingStage ? armed.id.victim : member_;
    if (now >= trigger.until || (now >= fault.healed_at && now >= fault.HealedAt(concerned))) return true;
    // A node that sends as it starts would otherwise spend the whole run restarting.
    const bool crashes = fault.config.has_crash() || fault.config.has_wipe_disk();
    if (crashes && is_restarting && armed.set_off_at != Time::min()) return false;
    if (now - std::exchange(armed.quiet_since, now) < ToDuration(trigger.config.after_quiet())) return false;
    // A trigger fires at most once per instant. Otherwise a fault that causes its own triggering action would loop
    // forever.
    if (++armed.seen % trigger.config.count() != 0 || armed.set_off_at == now) return false;
    armed.set_off_at = now;
    set_off.push_back(armed.id);
    return !trigger.config.each_time();
  });
  if (disarmed > 0) UpdateFilter();
  return set_off;
}

}  // namespace manyways
