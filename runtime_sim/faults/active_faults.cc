#include "runtime_sim/faults/active_faults.h"

#include <algorithm>

#include "api/random.h"

namespace manyways {

using Config = config::Fault;

Time ActiveFaults::Begin(uint32_t fault, Time now) {
  const Fault& begun = plan_[fault];
  const bool is_limited = begun.config.has_lasts() || begun.changes_build();
  const Time until =
      std::min(is_limited ? now + ToDuration(begun.config.lasts()) : Time::max(), begun.HealedAt(member_));
  // A fault that is triggered again while it is in force is extended. Its effect is not applied twice.
  const auto activation = std::ranges::find(activations_, &begun, &Activation::fault);
  (activation != activations_.end() ? *activation : activations_.emplace_back()) = {&begun, until};
  kinds_ |= 1U << begun.kind();
  return until;
}

bool ActiveFaults::Expire(uint32_t fault) {
  const auto activation = std::ranges::find(activations_, &plan_[fault], &Activation::fault);
  if (activation != activations_.end()) activation->until = Time::min();
  return activation != activations_.end();
}

void ActiveFaults::EndThrough(Time now) {
  const auto is_crashed = [this] { return Has(Config::kCrash) || Has(Config::kWipeDisk); };
  const bool was_crashed = is_crashed();
  std::erase_if(activations_, [&](const Activation& activation) {
    return std::min(activation.until, activation.fault->HealedAt(member_)) <= now;
  });
  kinds_ = 0;
  for (const Activation& activation : activations_) kinds_ |= 1U << activation.fault->kind();
  if (was_crashed && !is_crashed()) crash_ended_at_ = now;
}

const Fault* ActiveFaults::Find(Config::KindCase kind) const {
  for (const Activation& activation : activations_) {
    if (activation.fault->kind() == kind) return activation.fault;
  }
  return nullptr;
}

bool ActiveFaults::AffectsDatagrams() const {
  return Has(Config::kPartition) || Has(Config::kLoss) || Has(Config::kRepeat) || Has(Config::kReorder) ||
         Has(Config::kDelay) || Has(Config::kHold);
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
  for (const Activation& activation : activations_) {
    const Fault* const fault = activation.fault;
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

bool ActiveFaults::Activation::AimsAt(Config::Direction direction, uint32_t peer, const Carried& carried) {
  if (fault->message_type != 0 && fault->message_type != carried.type) return false;
  const uint32_t nth = fault->config.messages().nth();
  if (nth == 0) return true;
  const std::tuple message(direction, peer, carried.count);
  bool is_new = matches < nth;
  if (is_new && carried.is_reliable) {
    uint64_t& latest = latest_counts[{direction, peer}];
    is_new = carried.count > latest;
    latest = std::max(latest, carried.count);
  }
  if (is_new && ++matches == nth) chosen = message;
  return matches == nth && chosen == message;
}

ActiveFaults::Passage ActiveFaults::Pass(Config::Direction direction, uint32_t peer, uint64_t count,
                                         const std::optional<Carried>& carried) {
  Passage passage;
  for (Activation& activation : activations_) {
    const Fault* const fault = activation.fault;
    const Config& config = fault->config;
    if (!Concerns(*fault, direction, peer)) continue;
    // Between two victims the fault would apply twice, so the receiver skips it if the sender has applied it.
    const bool sender_has_it = direction == Config::INCOMING && config.direction() == Config::BOTH_WAYS &&
                               fault->victims.contains(peer) &&
                               (fault->peers.empty() || fault->peers.contains(member_));
    if (sender_has_it && !config.has_partition()) continue;
    if (config.has_messages() && !(carried && activation.AimsAt(direction, peer, *carried))) continue;
    RandomStream random(Hash(Hash(fault->key ^ direction, uint64_t{member_} << 32 | peer), count));
    if (config.has_partition() || (config.has_loss() && random.Chance(config.loss().share()))) return {.is_lost = true};
    if (config.has_hold()) passage.held_by.push_back(fault);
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

}  // namespace manyways
