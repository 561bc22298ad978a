#include "runtime_sim/explore/quorum_rotation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <iterator>
#include <utility>

#include "runtime_core/scenario/duration_proto.h"
#include "runtime_sim/explore/draws.h"

namespace manyways::explore {
namespace {

constexpr uint32_t kLeastMembers = 3;

}  // namespace

QuorumRotation::Style QuorumRotation::Style::Draw(RandomStream& random) {
  return {.pace = random.Pick(std::array{0.4, 0.7, 1.5}),
          .chance_to_interrupt = DrawScaled(random, 0.01, 0.2),
          .interrupts_key = random.Bits(),
          .interrupts_share = random.Pick(std::array{0.05, 0.1, 0.2}),
          .chance_to_hurry = random.Pick(std::array{0.0, 0.3, 0.7}),
          .chance_to_pivot = random.Pick(std::array{0.3, 0.6, 0.85}),
          .chance_of_more = random.Pick(std::array{0.0, 0.1, 0.1, 0.1, 0.7}),
          .chance_to_crash = random.Pick(std::array{0.0, 0.3, 0.8}),
          .chance_to_hold = random.Pick(std::array{0.0, 0.3, 0.8}),
          .chance_to_delay = random.Pick(std::array{0.0, 0.0, 0.5}),
          .chance_of_one_way = random.Pick(std::array{0.0, 0.3}),
          .chance_of_bridge = random.Pick(std::array{0.0, 0.3}),
          .chance_of_other_role = random.Pick(std::array{0.0, 0.5}),
          .chance_to_spare_own_role = random.Pick(std::array{0.0, 0.0, 0.5}),
          .lets_stragglers_through = random.Chance(0.35),
          .chance_to_restart = random.Pick(std::array{0.0, 0.4, 0.8}),
          .chance_to_restart_other_role = random.Pick(std::array{0.0, 0.3})};
}

bool QuorumRotation::CanRotate(MemberRange role, const FaultRules& rules) {
  return role.size() >= kLeastMembers && rules.victims.contains(role[0]) &&
         (rules.Allows(config::CRASH) || rules.Allows(config::PARTITION) || rules.Allows(config::HOLD));
}

bool QuorumRotation::EndsTurn(const Step& step, double rarity) {
  if (step.time >= deadline_) return true;
  if (std::ranges::count(majority_, step.member) == 0) return false;
  // A majority that publishes facts is at work. Once it has got somewhere, more time would be wasted.
  if (step.publishes && step.time >= counts_facts_from_ && facts_left_ > 0) --facts_left_;
  const bool has_got_somewhere = facts_left_ == 0;
  const bool is_early_fact = hurries_ && step.publishes && rarity <= 1;
  if (rarity <= 1 && !has_got_somewhere && !is_early_fact) return false;

  // Each kind of step gets about one chance, however often it occurs.
  if (std::ranges::count(passed_over_, step.signature) > 0) return has_got_somewhere && random_.Chance(0.05);
  passed_over_.push_back(step.signature);
  if (is_early_fact || step.HasTraitAmong(style_.interrupts_key, style_.interrupts_share)) return random_.Chance(0.45);
  return random_.Chance(has_got_somewhere ? 0.2 : std::min(style_.chance_to_interrupt * std::cbrt(rarity), 0.7));
}

std::vector<config::Fault> QuorumRotation::NextTurn(const Step& step, const std::map<uint32_t, double>& lags,
                                                    Duration recovery_time) {
  const std::vector<uint32_t> members = Order(step, lags);
  size_t size = members.size() / 2 + 1;
  if (size < members.size() && random_.Chance(style_.chance_of_more)) size += 1 + random_.Below(members.size() - size);
  const auto minority = members.begin() + static_cast<ptrdiff_t>(size);
  majority_.assign(members.begin(), minority);
  passed_over_.clear();
  deadline_ = step.time + std::min(Times(recovery_time, DrawScaled(random_, 0.7, 2)), rules_.longest);
  counts_facts_from_ = step.time + Times(recovery_time, DrawScaled(random_, 0.03, 0.7) * style_.pace);
  facts_left_ = static_cast<uint32_t>(DrawScaled(random_, 1, 12 * style_.pace));
  hurries_ = random_.Chance(style_.chance_to_hurry);

  std::vector<config::Fault> faults;
  if (minority != members.end()) KeepOut({minority, members.end()}, recovery_time, faults);
  Restart(faults);
  std::erase_if(faults, [](const config::Fault& fault) { return fault.nodes().empty(); });
  return faults;
}

std::vector<uint32_t> QuorumRotation::Order(const Step& step, const std::map<uint32_t, double>& lags) {
  std::vector<uint32_t> members = SampleOf(role_, random_);
  random_.Shuffle(members);
  const bool pivots = random_.Chance(style_.chance_to_pivot);
  if (members.size() < kLeastMembers || (!pivots && random_.Chance(0.25))) return members;
  const auto lag_of = [&](uint32_t member) { return lags.contains(member) ? lags.at(member) : 0; };
  std::ranges::stable_sort(members, std::greater(), lag_of);
  const size_t half = members.size() / 2;

  if (!pivots) {
    // The last majority goes on, but one of the others takes the place of one of its members.
    std::ranges::reverse(members);
    const size_t leaves = random_.Below(half + 1);
    const size_t joins = half + 1 + random_.Below(members.size() - half - 1);
    std::swap(members[leaves], members[joins]);
    std::swap(members[leaves], members.front());
    return members;
  }
  // Those that lag the most are joined by the step's node, by the one that it has just heard from, or by any other.
  const double lot = random_.Fraction();
  auto pivot = lot < 0.6                ? std::ranges::find(members, step.member)
               : lot < 0.8 && step.from ? std::ranges::find(members, *step.from)
                                        : members.end();
  if (pivot == members.end())
    pivot = members.begin() + static_cast<ptrdiff_t>(half + random_.Below(members.size() - half));
  std::rotate(members.begin(), pivot, pivot + 1);
  return members;
}

std::vector<uint32_t> QuorumRotation::OtherSide() {
  std::vector<uint32_t> side;
  for (const Scenario::Group& group : scenario_.groups()) {
    if (!group.members.contains(role_[0]) && random_.Chance(style_.chance_of_other_role))
      std::ranges::copy(SampleOf(group.members, random_), std::back_inserter(side));
  }
  if (!side.empty() && random_.Chance(style_.chance_to_spare_own_role)) return side;
  side.insert(side.begin(), majority_.begin(), majority_.end());
  if (majority_.size() > 1 && random_.Chance(style_.chance_of_bridge))
    side.erase(side.begin() + static_cast<ptrdiff_t>(random_.Below(majority_.size())));
  return side;
}

void QuorumRotation::KeepOut(std::vector<uint32_t> minority, Duration recovery_time,
                             std::vector<config::Fault>& faults) {
  const bool can_cut = rules_.Allows(config::PARTITION);
  if (rules_.Allows(config::CRASH) && (!can_cut || random_.Chance(style_.chance_to_crash))) {
    faults.push_back(rules_.FaultFor(minority, rules_.longest));
    faults.back().mutable_crash();
    // What they have sent last still arrives, unless they are cut off as well.
    if (random_.Chance(0.5)) return;
  }
  const bool holds = rules_.Allows(config::HOLD) && random_.Chance(style_.chance_to_hold);
  if (!holds && !can_cut) return;

  std::vector<uint32_t> side = std::move(minority);
  std::vector<uint32_t> other_side = OtherSide();
  const uint64_t open_way = random_.Chance(style_.chance_of_one_way) ? random_.Below(2) : 2;
  for (uint64_t way = 0; way < 2; ++way, std::swap(side, other_side)) {
    if (way == open_way) continue;
    config::Fault& fault = faults.emplace_back(rules_.FaultFor(side, rules_.longest));
    std::ranges::sort(other_side);
    fault.mutable_peers()->Assign(other_side.begin(), other_side.end());
    fault.set_direction(style_.lets_stragglers_through ? config::Fault::OUTGOING : config::Fault::INCOMING);
    if (rules_.Allows(config::DELAY) && random_.Chance(style_.chance_to_delay)) {
      const Duration delay = std::min(Times(recovery_time, DrawScaled(random_, 0.15, 1.5)), rules_.longest);
      *fault.mutable_delay()->mutable_by() = ToProto(std::clamp<Duration>(delay, 1ns, 24h));
    } else {
      holds ? fault.mutable_hold()->Clear() : fault.mutable_partition()->Clear();
    }
  }
}

void QuorumRotation::Restart(std::vector<config::Fault>& faults) {
  const auto restart = [&](std::vector<uint32_t> victims) {
    std::ranges::move(rules_.BriefCrash(std::move(victims), random_), std::back_inserter(faults));
  };
  if (random_.Chance(style_.chance_to_restart)) restart(random_.Chance(0.15) ? majority_ : std::vector{majority_[0]});
  for (const Scenario::Group& group : scenario_.groups()) {
    const bool is_other = !group.members.empty() && !group.members.contains(role_[0]);
    if (is_other && random_.Chance(style_.chance_to_restart_other_role))
      restart({random_.Pick(group.members).member()});
  }
}

}  // namespace manyways::explore
