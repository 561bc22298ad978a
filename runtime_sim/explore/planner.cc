#include "runtime_sim/explore/planner.h"

#include <algorithm>

#include "api/internal/declared_fault_points.h"
#include "runtime_core/scenario/streams.h"
#include "runtime_sim/explore/draws.h"
#include "runtime_sim/faults/random_faults.h"
#include "runtime_sim/faults/rollout.h"
#include "runtime_sim/search/sweep.h"

namespace manyways::explore {
namespace {

constexpr double kShareOfBranches = 0.3;
constexpr uint64_t kSeeds = 1'000'000'000;
constexpr uint64_t kSecondCalmRun = 12;
constexpr double kShareOfShortStarts = 0.5;
// Of the runs whose faults go on until all must heal. For the others, the rest of the run costs far more.
constexpr double kShareOfWholeRuns = 0.2;
constexpr double kShareWithSweepsFaults = 0.1;

}  // namespace

Planner::Planner(const ScenarioSource& source, const Scenario& scenario, const FaultRules& rules, uint64_t first_seed)
    : source_(source),
      scenario_(scenario),
      rules_(rules),
      can_rotate_(std::ranges::any_of(
          scenario.groups(),
          [&](const Scenario::Group& group) { return QuorumRotation::CanRotate(group.members, rules); })),
      random_(StreamKey(first_seed, Stream::kExploration)),
      corpus_(rules.healed_at) {}

// The bounds are shares of the longest fault.
Duration Planner::DrawLength(double least, double most) {
  return Times(rules_.longest, DrawScaled(random_, least, most));
}

Plan Planner::Next() {
  if (!to_repeat_.empty()) {
    const auto [run, time] = to_repeat_.front();
    to_repeat_.pop_front();
    return {.seed = run->seed(),
            .faults = run->Faults(),
            .attack = {.tactics = Tactics::Draw(random_, can_rotate_), .from = time, .until = time},
            .is_stored = true};
  }
  // The census needs to see the protocol at rest, and to see it again once it knows the steady fields.
  if (const uint64_t number = plans_++; number == 0 || number == kSecondCalmRun)
    return {.seed = random_.Below(kSeeds), .runs_to_the_end = true};
  Plan plan = corpus_.behaviours() > 0 && random_.Chance(kShareOfBranches) ? Branch() : Start();
  plan.attack.key = random_.Bits();
  plan.attack.until = std::min(plan.attack.until, rules_.healed_at);
  plan.runs_to_the_end =
      random_.Chance(plan.attack.until == rules_.healed_at ? kShareOfWholeRuns : kShareOfWholeRuns / 8);
  return plan;
}

Plan Planner::Start() {
  Plan plan{.seed = random_.Below(kSeeds)};
  plan.faults = Background(plan.seed);
  plan.attack.tactics = Tactics::Draw(random_, can_rotate_);
  // At the start all nodes act at once, so short runs find races cheaply. A long run spends the least time on
  // recovering.
  const bool is_short = random_.Chance(kShareOfShortStarts);
  plan.attack.from = Time(is_short || random_.Chance(0.5) ? 0s : DrawLength(0.05, 0.5));
  plan.attack.until = is_short ? Time(DrawLength(0.1, 1)) : rules_.healed_at;
  return plan;
}

Plan Planner::Branch() {
  const auto [run, time] = corpus_.Choose(random_, 2 * rules_.longest);
  Plan plan{.seed = run->seed()};
  // It strikes at the new step itself, or shortly before so that it comes out differently, or goes on from there.
  const double lot = random_.Fraction();
  plan.attack.strikes_at_once = lot < 0.8;
  plan.attack.from = lot < 0.25 ? std::max(time - DrawLength(0.001, 0.3), Time()) : time;
  plan.attack.until = time + DrawLength(0.5, 3);
  plan.attack.tactics =
      random_.Chance(0.5) ? run->tactics().Varied(random_, can_rotate_) : Tactics::Draw(random_, can_rotate_);
  for (const config::Fault& fault : run->Faults()) {
    if (Time(ToDuration(fault.at())) <= plan.attack.from || !LiveFaults::IsTimed(fault)) plan.faults.push_back(fault);
  }
  return plan;
}

std::vector<config::Fault> Planner::Background(uint64_t seed) {
  // The adversary can keep to `most_down` only if it knows every outage.
  const bool keeps_all = random_.Chance(kShareWithSweepsFaults) && !rules_.most_down;
  const bool has_more =
      scenario_.has_previous_build() || !scenario_.broken_members().empty() || !internal::DeclaredFaultPoints().empty();
  if (!keeps_all && !has_more) return {};
  const Scenario drawn = scenario_.has_previous_build() ? Scenario(DefineProtocol(), WithSeed(source_, seed)) : [&] {
    config::Scenario config = scenario_.config();
    config.set_seed(seed);
    return Scenario(DefineProtocol(), config, source_.file);
  }();
  std::vector<config::Fault> faults = DrawFaults(drawn);
  const auto lasts_for_good = [&](const config::Fault& fault) {
    return !fault.has_lasts() && !fault.has_when() && fault.nodes_size() == 1 &&
           std::ranges::binary_search(drawn.broken_members(), fault.nodes(0));
  };
  std::erase_if(faults,
                [&](const config::Fault& fault) { return !keeps_all && !fault.has_point() && !lasts_for_good(fault); });
  for (config::Fault& fault : DrawRollout(drawn)) faults.push_back(std::move(fault));
  return faults;
}

void Planner::PutBack(const Plan& plan) {
  if (plan.is_stored) to_repeat_.push_back({std::make_shared<KeptRun>(plan.seed, plan.faults), plan.attack.from});
}

void Planner::Learn(const Plan& plan, const Feedback& feedback) {
  census_.Add(feedback);
  corpus_.Add(plan.seed, plan.attack.tactics, feedback);
}

}  // namespace manyways::explore
