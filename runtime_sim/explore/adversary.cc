#include "runtime_sim/explore/adversary.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <utility>

#include "runtime_core/scenario/duration_proto.h"
#include "runtime_sim/explore/draws.h"

namespace manyways::explore {

Adversary::Adversary(const Scenario& scenario, const FaultRules& rules, const Census& census, const Attack& attack,
                     LiveFaults& faults)
    : scenario_(scenario),
      rules_(rules),
      census_(census),
      attack_(attack),
      faults_(faults),
      random_(attack.key),
      scales_(rules.longest),
      aimed_(scenario, rules, scales_, random_),
      must_strike_(attack.strikes_at_once),
      calm_until_(attack.from),
      next_common_strike_(attack.from + DrawGap()),
      endings_(faults) {
  if (attack.tactics.focus) focus_ = ChooseRole(*attack.tactics.focus);
  if (attack.tactics.rotation && focus_) rotation_.emplace(scenario, rules, *attack.tactics.rotation, *focus_, random_);
}

MemberRange Adversary::ChooseRole(double lot) const {
  const auto weight = [&](const Scenario::Group& group) {
    const bool is_fit =
        attack_.tactics.rotation ? QuorumRotation::CanRotate(group.members, rules_) : !group.members.empty();
    return !is_fit ? 0 : std::pow(static_cast<double>(census_.Variety(group.role) + 1), 0.8);
  };
  double left = 0;
  for (const Scenario::Group& group : scenario_.groups()) left += weight(group) * lot;
  for (const Scenario::Group& group : scenario_.groups()) {
    left -= weight(group);
    if (left < 0) return group.members;
  }
  return rules_.victims;
}

Duration Adversary::DrawGap() { return random_.Exponential(Times(rules_.longest, attack_.tactics.gap)); }

void Adversary::Answer(const Step& step, double rarity) {
  for (const Duration delay : step.timers) scales_.NoteTimer(delay);
  // A little room is left for faults that must be moved to a time of their own.
  if (step.time < attack_.from || step.time + 1us >= rules_.healed_at || step.input == TraceRecord::Kind::kCrash)
    return;
  if (step.time >= attack_.until) {
    for (size_t fault = 0; !is_over_ && fault < faults_.size(); ++fault) faults_.End(step.time, fault);
    is_over_ = true;
    return;
  }
  endings_.Take(step, rarity > 1);
  if (rotation_ && rotation_->EndsTurn(step, rarity)) Rotate(step);
  // What a node has just told another, it must not forget.
  const bool is_reply = rarity > 1 && step.sent.size() == 1 && step.input != TraceRecord::Kind::kStart;
  if (is_reply && random_.Chance(attack_.tactics.chance_after_reply)) {
    for (config::Fault& fault : rules_.BriefCrash({step.member}, random_)) InjectIfAllowed(std::move(fault), step.time);
  }
  const bool is_in_focus = !focus_ || focus_->contains(Address::Member(step.member));
  if (!must_strike_ && (!is_in_focus || step.time < calm_until_)) return;
  if (const std::optional<uint64_t> shape = ChooseShape(step, rarity)) Strike(*shape, step);
}

std::optional<uint64_t> Adversary::ChooseShape(const Step& step, double rarity) {
  const Tactics& tactics = attack_.tactics;
  if (std::exchange(must_strike_, false)) return random_.Bits();
  const bool is_due = step.time >= next_common_strike_;
  for (const Tactics::Habit& habit : tactics.habits) {
    if ((rarity > 1 || is_due) && step.HasTraitAmong(habit.key, habit.share) && random_.Chance(habit.chance))
      return habit.shape;
  }

  if (tactics.chance_at_rare_step == 0) return std::nullopt;
  // The root evens out the signatures' shares of the faults, without leaving the common ones alone.
  const double chance = rarity > 1 ? std::min(tactics.chance_at_rare_step * std::cbrt(rarity), 0.8)
                        : is_due   ? 0.3 * std::sqrt(rarity)
                                   : 0;
  if (chance == 0 || !random_.Chance(chance)) return std::nullopt;
  return tactics.shapes.empty() ? random_.Bits() : random_.Pick(tactics.shapes);
}

void Adversary::Strike(uint64_t shape, const Step& step) {
  const Time now = step.time;
  std::vector<config::Fault> drawn = aimed_.Draw(shape, step);
  if (drawn.empty() || !MakeRoomFor(drawn.front(), now)) return;
  for (config::Fault& fault : drawn) {
    if (&fault != &drawn.front() && !MakeRoomFor(fault, now)) continue;
    const bool holds_type = fault.has_hold() && !fault.messages().type().empty();
    const uint32_t type = holds_type ? internal::NumberOfName(fault.messages().type()) : 0;
    const bool ends_early = fault.has_lasts() && random_.Chance(holds_type ? 0.8 : attack_.tactics.chance_to_end_early);
    if (ends_early && !fault.has_crash()) *fault.mutable_lasts() = ToProto(rules_.longest);
    const size_t index = faults_.InjectAfter(now, std::move(fault));
    if (ends_early) endings_.Add(index, type, random_);
  }
  next_common_strike_ = now + DrawGap();
  if (++strikes_in_burst_ % attack_.tactics.burst == 0) calm_until_ = now + RecoveryTime();
}

void Adversary::Rotate(const Step& step) {
  const Time now = step.time;
  std::vector<config::Fault> drawn =
      rotation_->NextTurn(step, faults_.TimeKeptOut(now, RecoveryTime() / 2), RecoveryTime());
  for (const size_t fault : faults_.Outages(now)) faults_.End(now, fault);
  for (const size_t fault : std::exchange(turn_, {})) faults_.End(now, fault);
  for (config::Fault& fault : drawn) {
    if (const std::optional<size_t> index = InjectIfAllowed(std::move(fault), now)) turn_.push_back(*index);
  }
  if (attack_.tactics.rotation->lets_stragglers_through && random_.Chance(0.7)) Strike(AimedFaults::kStraggler, step);
  must_strike_ = must_strike_ && random_.Chance(0.3);
}

std::optional<size_t> Adversary::InjectIfAllowed(config::Fault fault, Time now) {
  if (rules_.most_down && !MakeRoomFor(fault, now)) return std::nullopt;
  return faults_.InjectAfter(now, std::move(fault));
}

bool Adversary::MakeRoomFor(const config::Fault& fault, Time now) {
  const std::vector<uint32_t> falling = LiveFaults::DownBy(fault);
  if (falling.empty()) return true;
  // A fault of many nodes at once, such as a loss of power, is brief or rare, and only the scenario limits it.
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
    std::erase_if(all, [&](size_t outage) { return !rules_.most_down && std::ranges::count(turn_, outage) > 0; });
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
