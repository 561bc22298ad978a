#include "runtime_sim/faults/rollout.h"

#include <algorithm>
#include <span>

#include "api/random.h"
#include "runtime_core/scenario/duration_proto.h"
#include "runtime_core/scenario/streams.h"

namespace manyways {
namespace {

// A large cluster is rolled out in this many batches at most.
constexpr uint32_t kMaxBatches = 16;

bool HasOwnRollout(const config::Scenario& config) {
  const auto in_step = [](const config::Step& step) { return step.upgrade_size() + step.downgrade_size() > 0; };
  const auto in_fault = [](const config::Fault& fault) { return fault.has_upgrade() || fault.has_downgrade(); };
  return std::ranges::any_of(config.schedule(), in_step) || std::ranges::any_of(config.faults(), in_fault);
}

// Draws what an operator does, as steps without times.
class RolloutDrawer {
 public:
  RolloutDrawer(RandomStream& random, MemberRange pool) : random_(random) {
    for (const Address member : pool) members_.push_back(member.member());
    random_.Shuffle(members_);
    const uint32_t least = (pool.size() + kMaxBatches - 1) / kMaxBatches;
    batch_ = random_.Chance(0.7) ? least : random_.Between(int64_t{least}, int64_t{pool.size()});
  }

  std::vector<config::Fault> Draw(bool may_roll_back) {
    while (may_roll_back && steps_.size() < 4 * kMaxBatches && random_.Chance(0.5)) {
      MoveTo(upgraded_ + 1 + random_.Below(members_.size() - upgraded_));
      MoveTo(random_.Chance(0.5) ? 0 : random_.Below(upgraded_));
    }
    // Some rollouts never end, so that the two builds must also work together once the faults have healed.
    MoveTo(random_.Chance(0.8) ? members_.size() : upgraded_ + 1 + random_.Below(members_.size() - upgraded_));
    return steps_;
  }

 private:
  // Upgrades or downgrades until the first `count` members run the new build.
  void MoveTo(size_t count) {
    while (upgraded_ != count) {
      const bool is_forward = upgraded_ < count;
      const size_t size = std::min(batch_, is_forward ? count - upgraded_ : upgraded_ - count);
      const size_t first = is_forward ? upgraded_ : upgraded_ - size;
      upgraded_ = is_forward ? first + size : first;
      config::Fault& step = steps_.emplace_back();
      for (const uint32_t member : std::span(members_).subspan(first, size)) step.add_nodes(member);
      std::sort(step.mutable_nodes()->begin(), step.mutable_nodes()->end());
      config::Fault::Crash& stop = is_forward ? *step.mutable_upgrade() : *step.mutable_downgrade();
      stop.set_unsynced(static_cast<config::Fault::Crash::Unsynced>(random_.Below(3)));
    }
  }

  RandomStream& random_;
  std::vector<uint32_t> members_;  // In the order of their upgrades.
  size_t batch_;
  size_t upgraded_ = 0;
  std::vector<config::Fault> steps_;
};

}  // namespace

std::vector<config::Fault> DrawRollout(const Scenario& scenario) {
  const config::Scenario& config = scenario.config();
  const auto lists = [&](config::FaultKind kind) {
    return std::ranges::count(config.random_faults().kinds(), kind) != 0;
  };
  if (!scenario.has_previous_build() && (lists(config::UPGRADE) || lists(config::DOWNGRADE))) {
    scenario.Refuse("random_faults.kinds",
                    "UPGRADE and DOWNGRADE need two builds; run the _sim binary with --previous");
  }
  if (!scenario.has_previous_build() || !config.has_random_faults() || HasOwnRollout(config)) return {};

  RandomStream random(StreamKey(config.seed(), Stream::kRollout));
  const std::string& role = config.random_faults().role();
  const MemberRange pool =
      role.empty() ? MemberRange(0, scenario.member_count()) : scenario.RequireMembersOf(role, "random_faults.role");
  std::vector<config::Fault> steps =
      RolloutDrawer(random, pool).Draw(lists(config::DOWNGRADE) || !lists(config::UPGRADE));

  // Times are counted in thousandths of the span, so that they read well. The rollout is anything from a quick one,
  // which leaves a member no time to catch up, to one that takes most of the run.
  const Duration span = std::min(scenario.healed_at().value_or(Time::max()), scenario.end()).time_since_epoch();
  if (span == 0s) return {};
  const auto count = static_cast<int64_t>(steps.size());
  const int64_t length = 900 >> random.Between(0, 4);
  const int64_t begin = random.Between(int64_t{50}, 990 - length);
  for (int64_t i = 0; i < count; ++i) {
    *steps[i].mutable_at() = ToProto(span / 1000 * (begin + length * i / count));
    if (random.Chance(0.5)) continue;
    *steps[i].mutable_lasts() = ToProto(span / 1000 * random.Between(int64_t{1}, std::max<int64_t>(length / count, 1)));
  }
  return steps;
}

}  // namespace manyways
