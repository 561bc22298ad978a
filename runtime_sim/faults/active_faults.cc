#include "runtime_sim/faults/active_faults.h"

#include <algorithm>
#include <utility>

#include "api/random.h"

namespace manyways {

using Config = config::Fault;

Time ActiveFaults::Begin(uint32_t fault, Time now) {
  const Fault& begun = plan_[fault];
  const bool is_limited = begun.config.has_lasts() || begun.changes_build();
  const Time until = is_limited ? std::min(now + ToDuration(begun.config.lasts()), begun.healed_at) : begun.healed_at;
  // A fault that is triggered again while it is in force is extended. Its effect is not applied twice.
  const auto activation = std::ranges::find(activations_, &begun, &Activation::fault);
  (activation != activations_.end() ? *activation : activations_.emplace_back()) = {&begun, until};
  kinds_ |= 1U << begun.kind();
  return until;
}

void ActiveFaults::EndThrough(Time now) {
  const bool was_crashed = Has(Config::kCrash);
  std::erase_if(activations_, [now](const Activation& activation) {
    return std::min(activation.until, activation.fault->healed_at) <= now;
  });
  kinds_ = 0;
  for (const Activation& activation : activations_) kinds_ |= 1U << activation.fault->kind();
  if (was_crashed && !Has(Config::kCrash)) crash_ended_at_ = now;
}

bool ActiveFaults::AffectsDatagrams() const {
  return Has(Config::kPartition) || Has(Config::kLoss) || Has(Config::kRepeat) || Has(Config::kReorder) ||
         Has(Config::kDelay);
}

double ActiveFaults::Drift() const {
  double drift = 0;
  for (const Activation& activation : activations_) drift += activation.fault->config.clock().drift();
  return drift;
}

Duration ActiveFaults::SyncTime(Duration usual) const {
  for (const Activation& activation : activations_)
    usual = std::max(usual, ToDuration(activation.fault->config.slow_disk().sync_time()));
  return usual;
}

std::vector<uint32_t> ActiveFaults::ForecastPoints() const {
  std::vector<uint32_t> points;
  for (const auto& [fault, until] : activations_) {
    uint64_t points_passed = points_passed_;
    if (fault->kind() == Config::kPoint && Strikes(fault->point, points_passed)) points.push_back(fault->point);
  }
  return points;
}

bool ActiveFaults::Strikes(uint32_t point, uint64_t& points_passed) const {
  return std::ranges::any_of(activations_, [&](const Activation& activation) {
    const Fault& fault = *activation.fault;
    return fault.kind() == Config::kPoint && fault.point == point &&
           RandomStream(Hash(Hash(fault.key, member_), points_passed++)).Chance(fault.config.point().share());
  });
}

bool ActiveFaults::Concerns(const Fault& fault, Config::Direction direction, uint32_t peer) const {
  if (fault.config.direction() != Config::BOTH_WAYS && fault.config.direction() != direction) return false;
  if (!fault.peers.empty()) return fault.peers.contains(peer) && peer != member_;
  return fault.kind() != Config::kPartition || (peer != member_ && !fault.victims.contains(peer));
}

ActiveFaults::Passage ActiveFaults::Pass(Config::Direction direction, uint32_t peer, uint64_t count) const {
  Passage passage;
  for (const auto& [fault, until] : activations_) {
    const Config& config = fault->config;
    if (!Concerns(*fault, direction, peer)) continue;
    // Between two victims the fault would apply twice, so the receiver skips it if the sender has applied it.
    const bool sender_has_it = direction == Config::INCOMING && config.direction() == Config::BOTH_WAYS &&
                               fault->victims.contains(peer) &&
                               (fault->peers.empty() || fault->peers.contains(member_));
    if (sender_has_it && !config.has_partition()) continue;
    RandomStream random(Hash(Hash(fault->key ^ direction, uint64_t{member_} << 32 | peer), count));
    if (config.has_partition() || (config.has_loss() && random.Chance(config.loss().share()))) return {.is_lost = true};
    if (config.has_delay()) passage.lag += ToDuration(config.delay().by());
    if (config.has_reorder() && random.Chance(config.reorder().share())) {
      passage.lag += random.Between(1ns, ToDuration(config.reorder().up_to()));
    }
    if (config.has_repeat() && random.Chance(config.repeat().share())) {
      passage.repeat_after = random.Between(1ns, ToDuration(config.repeat().up_to()));
    }
  }
  return passage;
}

void ActiveFaults::EndWatch(uint32_t fault) {
  std::erase_if(watches_, [fault](const Watched& watch) { return watch.fault == fault; });
}

std::vector<uint32_t> ActiveFaults::CheckTriggers(NodeAction action, uint32_t number, Time now) {
  std::vector<uint32_t> set_off;
  std::erase_if(watches_, [&](Watched& watch) {
    const Fault& fault = plan_[watch.fault];
    if (!fault.trigger || now >= std::min(fault.trigger->until, fault.healed_at)) return true;
    if (fault.trigger->action != action || fault.trigger->number != number) return false;
    // A node that sends as it starts would otherwise spend the whole run restarting.
    if (fault.kind() == Config::kCrash && now == crash_ended_at_ && watch.set_off_at != Time::min()) return false;
    if (now - std::exchange(watch.quiet_since, now) < ToDuration(fault.config.when().after_quiet())) return false;
    // A trigger fires at most once per instant. Otherwise a fault that causes its own triggering action would loop
    // forever.
    if (++watch.seen % fault.config.when().count() != 0 || watch.set_off_at == now) return false;
    watch.set_off_at = now;
    set_off.push_back(watch.fault);
    return !fault.config.when().each_time();
  });
  return set_off;
}

}  // namespace manyways
