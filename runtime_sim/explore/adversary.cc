#include "runtime_sim/explore/adversary.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include "runtime_core/scenario/duration_proto.h"

namespace manyways::explore {

Adversary::Adversary(const Scenario& scenario, const FaultRules& rules, const Attack& attack, LiveFaults& faults)
    : scenario_(scenario),
      rules_(rules),
      attack_(attack),
      faults_(faults),
      random_(attack.key),
      blows_(scenario, rules, random_),
      must_strike_(attack.strikes_at_once),
      calm_until_(attack.from),
      next_common_blow_(attack.from + DrawGap()),
      next_split_(attack.from) {
  if (!attack.tactics.focus) return;
  // A larger role is the likelier to be the one that replicates.
  const auto weight = [](const Scenario::Group& group) { return std::pow(std::min(group.members.size(), 5U), 2); };
  double left = 0;
  for (const Scenario::Group& group : scenario.groups()) left += weight(group) * *attack.tactics.focus;
  for (const Scenario::Group& group : scenario.groups()) {
    left -= weight(group);
    if (!focus_ && left < 0) focus_ = group.members;
  }
}

Duration Adversary::DrawGap() {
  return random_.Exponential(std::chrono::duration_cast<Duration>(rules_.longest * attack_.tactics.gap));
}

void Adversary::Answer(const Step& step, double rarity) {
  for (const Duration delay : step.timers) blows_.NoteTimer(delay);
  // A little room is left for faults that must be moved to a time of their own.
  if (step.time < attack_.from || step.time + 1us >= rules_.healed_at || step.input == TraceRecord::Kind::kCrash)
    return;
  if (rarity > 1) {
    std::erase_if(ending_, [&](std::pair<size_t, uint64_t>& fault) {
      if (--fault.second == 0) faults_.End(step.time, fault.first);
      return fault.second == 0;
    });
  }
  if (step.time >= attack_.until) {
    for (const size_t fault : std::exchange(split_, {})) faults_.End(step.time, fault);
    return;
  }
  if (focus_ && !must_strike_ && !focus_->contains(Address::Member(step.member))) return;
  const bool splits = attack_.tactics.splits != 0 && !rules_.most_down;
  if (splits && (step.time >= next_split_ || (rarity > 1 && random_.Chance(attack_.tactics.chance_to_split))))
    Split(step);
  if (step.time < calm_until_) return;
  if (const std::optional<uint64_t> blow = ChooseBlow(step, rarity)) Strike(*blow, step);
}

std::optional<uint64_t> Adversary::ChooseBlow(const Step& step, double rarity) {
  const Tactics& tactics = attack_.tactics;
  if (std::exchange(must_strike_, false)) return random_.Bits();
  const bool is_due = step.time >= next_common_blow_;
  for (const Tactics::Habit& habit : tactics.habits) {
    if ((rarity > 1 || is_due) && habit.AppliesTo(step) && random_.Chance(habit.chance)) return habit.blow;
  }

  // The square root evens out the signatures' shares of the blows, without leaving the common ones alone.
  const double chance = rarity > 1 ? tactics.chance_at_rare_step * std::min(std::sqrt(rarity) / 2, 3.0)
                        : is_due   ? 0.3 * std::sqrt(rarity)
                                   : 0;
  if (chance == 0 || !random_.Chance(chance)) return std::nullopt;
  return tactics.blows.empty() ? random_.Bits() : random_.Pick(tactics.blows);
}

void Adversary::Strike(uint64_t blow, const Step& step) {
  const Time now = step.time;
  std::vector<config::Fault> drawn = blows_.Draw(blow, step);
  if (drawn.empty() || !MakeRoomFor(drawn.front(), now)) return;
  for (config::Fault& fault : drawn) {
    if (&fault != &drawn.front() && !MakeRoomFor(fault, now)) continue;
    *fault.mutable_at() = ToProto(now.time_since_epoch() + 1ns);
    const bool ends_early = fault.has_lasts() && random_.Chance(attack_.tactics.chance_to_end_early);
    if (ends_early && !fault.has_crash()) *fault.mutable_lasts() = ToProto(rules_.longest);
    const size_t index = faults_.Inject(now, std::move(fault));
    if (ends_early) ending_.emplace_back(index, static_cast<uint64_t>(DrawScaled(random_, 1, 30)));
  }
  next_common_blow_ = now + DrawGap();
  if (++blows_in_burst_ % attack_.tactics.burst == 0) calm_until_ = now + RecoveryTime();
}

void Adversary::Split(const Step& step) {
  for (const size_t fault : std::exchange(split_, {})) faults_.End(step.time, fault);
  for (config::Fault& fault : blows_.DrawSplit(attack_.tactics.splits, step)) {
    *fault.mutable_at() = ToProto(step.time.time_since_epoch() + 1ns);
    split_.push_back(faults_.Inject(step.time, std::move(fault)));
  }
  next_split_ = step.time + std::chrono::duration_cast<Duration>(RecoveryTime() * DrawScaled(random_, 0.2, 1));
}

bool Adversary::MakeRoomFor(const config::Fault& fault, Time now) {
  const std::vector<uint32_t> falling = LiveFaults::DownBy(fault);
  if (falling.empty()) return true;
  // A blow to many nodes at once, such as a loss of power, is brief or rare, and only the scenario limits it.
  const auto limit_of = [&](uint16_t role) {
    const uint32_t size = std::ranges::find(scenario_.groups(), role, &Scenario::Group::role)->members.size();
    const uint32_t own = attack_.tactics.most_down != 0 ? attack_.tactics.most_down : std::max((size - 1) / 2, 1U);
    return std::min<size_t>(std::max<size_t>(own, falling.size()), rules_.most_down.value_or(UINT32_MAX));
  };
  const auto fits = [&](std::span<const size_t> outages) {
    std::map<uint16_t, std::set<uint32_t>> down;
    for (const uint32_t member : falling) down[scenario_.RoleOf(member)].insert(member);
    for (const uint32_t member : scenario_.broken_members()) {
      if (rules_.most_down) down[scenario_.RoleOf(member)].insert(member);
    }
    for (const size_t outage : outages) {
      for (const uint32_t member : LiveFaults::DownBy(faults_[outage])) down[scenario_.RoleOf(member)].insert(member);
    }
    return std::ranges::all_of(down, [&](const auto& role) { return role.second.size() <= limit_of(role.first); });
  };
  if (!fits({})) return false;
  const auto other_outages = [&] {
    std::vector<size_t> all = faults_.Outages(now);
    std::erase_if(all, [&](size_t outage) { return std::ranges::count(split_, outage) > 0; });
    return all;
  };
  const std::vector<size_t> outages = other_outages();
  std::span<const size_t> left = outages;
  for (bool relieves = random_.Chance(attack_.tactics.chance_to_relieve); !left.empty() && (relieves || !fits(left));
       relieves = false) {
    faults_.End(now, left.front());
    left = left.subspan(1);
  }
  return fits(other_outages());
}

}  // namespace manyways::explore
