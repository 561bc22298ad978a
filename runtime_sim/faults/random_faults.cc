// This is swarm testing (Groce and others, 2012): a seed first draws a profile, which is a few kinds of fault and a few
// triggering actions, and then draws many faults from that profile. If every run had all kinds, the harsh ones would
// mask the others, and a bug that needs the same fault three times in a row would hardly ever show.

#include "runtime_sim/faults/random_faults.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "api/internal/declared_fault_points.h"
#include "api/random.h"
#include "runtime_core/scenario/duration_proto.h"
#include "runtime_core/scenario/streams.h"
#include "runtime_sim/faults/data_loss.h"
#include "runtime_sim/faults/most_down.h"

namespace manyways {
namespace {

using Config = config::Fault;

constexpr int64_t kMaxFaults = 100'000;
// The most victims that one fault lists, and the most nodes that one trigger watches.
constexpr uint32_t kMaxNamed = 1024;

struct NamedAction {
  NodeAction action;
  std::string name;
};

// Two significant digits read better in a shrunk scenario than nine.
Duration Rounded(Duration duration) {
  int64_t unit = 1;
  while (duration.count() / unit >= 100) unit *= 10;
  return duration - duration % unit;
}

class Drawer {
 public:
  Drawer(const Scenario& scenario, Duration span)
      : scenario_(scenario),
        config_(scenario.config().random_faults()),
        random_(StreamKey(scenario.config().seed(), Stream::kRandomFaults)),
        span_(span),
        every_(config_.has_every() ? ToDuration(config_.every()) : Share(100)),
        longest_(LongestRandomFault(scenario)),
        points_(internal::DeclaredFaultPoints()) {
    if (span_ / every_ > kMaxFaults) {
      scenario.Refuse("random_faults.every", fmt::format("that comes to more than {} faults", kMaxFaults));
    }
    for (const int kind : config_.kinds()) {
      if (kind < config::CRASH) scenario.Refuse("random_faults.kinds", "NO_FAULT is not a kind of fault");
    }
    ChoosePools();
    ChooseKinds();
    ChooseCues();
  }

  std::vector<Config> DrawAll() {
    std::vector<Config> faults;
    for (const std::string& point : points_) {
      if (!Allows(config::POINT) || random_.Chance(0.5)) continue;
      Config& fault = faults.emplace_back();
      fault.set_role(config_.role());
      fault.mutable_point()->set_name(point);
      fault.mutable_point()->set_share(DrawShare());
    }
    if (kinds_.empty()) return faults;
    if (const double lot = random_.Fraction(); lot < 0.3) {
      DrawReflex(faults);
    } else if (lot < 0.5) {
      DrawInterruptions(faults);
    } else {
      for (int64_t habits = random_.Between(0, 5); habits > 0; --habits) faults.push_back(DrawHabit());
    }
    const Duration gap = Scaled(every_ / 2, every_ * 8);
    for (Duration at = random_.Exponential(gap); at < span_; at += random_.Exponential(gap)) {
      faults.push_back(Draw(OnGrain(at)));
    }
    return faults;
  }

  // Gives each member that stays broken a fault without an end, some time in the last quarter before the others heal.
  void DrawLasting(std::vector<Config>& faults) {
    using enum config::FaultKind;
    random_ = RandomStream(StreamKey(scenario_.config().seed(), Stream::kLastingFaults));
    std::vector<config::FaultKind> kinds = {CRASH, CRASH, PARTITION, PARTITION, PARTITION,
                                            PAUSE, LOSS,  DELAY,     SLOW_DISK};
    std::erase_if(kinds, [&](config::FaultKind kind) { return !Allows(kind); });
    if (kinds.empty() || span_ == 0s) return;
    for (const uint32_t member : scenario_.broken_members()) {
      Config& fault = faults.emplace_back();
      *fault.mutable_at() = ToProto(OnGrain(random_.Between(span_ / 4 * 3, span_ - 1ns)));
      DrawKind(random_.Pick(kinds), fault);
      fault.clear_lasts();
      fault.add_nodes(member);
    }
  }

 private:
  Duration Share(int parts) const { return std::max<Duration>(scenario_.end().time_since_epoch() / parts, 1us); }

  Duration OnGrain(Duration time) const { return time - time % Rounded(std::max(every_ / 100, 1ns)); }

  bool Allows(config::FaultKind kind) const {
    return config_.kinds().empty() || std::ranges::count(config_.kinds(), kind) != 0;
  }

  void ChoosePools() {
    if (!config_.role().empty()) {
      pools_ = {scenario_.RequireMembersOf(config_.role(), "random_faults.role")};
      return;
    }
    pools_ = {MemberRange(0, scenario_.config().nodes())};
    for (const Scenario::Group& group : scenario_.groups()) {
      if (!group.members.empty()) pools_.push_back(group.members);
    }
  }

  // A kind is listed several times to give it more weight, because most bugs need a crash or a partition.
  void ChooseKinds() {
    using enum config::FaultKind;
    std::vector<config::FaultKind> allowed = {CRASH,   CRASH,  CRASH, PARTITION, PARTITION,  PARTITION, PAUSE,    LOSS,
                                              REORDER, REPEAT, DELAY, CLOCK,     DISCONNECT, SLOW_DISK, FULL_DISK};
    std::erase_if(allowed, [&](config::FaultKind kind) { return !Allows(kind); });
    // A scenario must ask for these, so that the seeds of other scenarios keep their faults.
    for (const config::FaultKind kind : {READDRESS, HOLD, WIPE_DISK, DAMAGE_DISK, FAILING_DISK}) {
      if (std::ranges::count(config_.kinds(), kind) != 0) allowed.push_back(kind);
    }
    allowed_ = allowed;
    random_.Shuffle(allowed);
    allowed.resize(std::min<size_t>(allowed.size(), random_.Between(2, 8)));
    kinds_ = allowed;
  }

  void ChooseCues() {
    for (const NodeAction action :
         {NodeAction::kSends, NodeAction::kReceives, NodeAction::kPublishes, NodeAction::kReaches}) {
      for (const std::string& name : TypesFor(scenario_.protocol(), action)) actions_.push_back({action, name});
    }
    all_actions_ = actions_;
    random_.Shuffle(actions_);
    actions_.resize(std::min<size_t>(actions_.size(), random_.Between(1, 6)));
    triggered_share_ = actions_.empty() ? 0 : 0.25 * static_cast<double>(random_.Below(4));
  }

  // Draws a duration log-uniformly. The protocol's time-outs are unknown, so each order of magnitude is equally likely.
  Duration Scaled(Duration least, Duration most) {
    const double low = NaturalLog(static_cast<double>(std::max(least, 1ns).count()));
    const double high = NaturalLog(static_cast<double>(std::max(most, 1ns).count()));
    return Rounded(std::max(Duration(static_cast<int64_t>(NaturalExp(low + (high - low) * random_.Fraction()))), 1ns));
  }
  Duration DrawBrief() { return Scaled(longest_ / 4000, longest_); }
  Duration DrawLong() { return Scaled(longest_ / 10, longest_); }
  Duration DrawOffset() {
    const int sign = random_.Chance(0.5) ? 1 : -1;
    return sign * DrawBrief();
  }
  double DrawShare() { return random_.Pick(std::array{0.05, 0.2, 0.5, 1.0}); }

  void DrawMembers(MemberRange pool, google::protobuf::RepeatedField<uint32_t>& members) {
    const uint32_t most = std::min(pool.size(), kMaxNamed);
    const uint64_t count = random_.Chance(0.3) ? 1 : random_.Chance(0.3) ? most : 1 + random_.Below(most);
    std::set<uint32_t> chosen;
    while (chosen.size() < count) chosen.insert(random_.Pick(pool).member());
    members.Assign(chosen.begin(), chosen.end());
  }

  Config Draw(Duration at) {
    Config fault;
    if (at > 0s) *fault.mutable_at() = ToProto(at);
    DrawKind(random_.Pick(kinds_), fault);
    const MemberRange pool = random_.Pick(pools_);
    if (random_.Chance(triggered_share_)) {
      Config::Trigger& when = DrawTrigger(random_.Pick(actions_), pool, fault);
      when.set_each_time(random_.Chance(0.5));
      *when.mutable_until() = ToProto(at + 2 * DrawLong());
    }
    if (!fault.has_when() || (!fault.when().each_time() && random_.Chance(0.3))) {
      DrawMembers(pool, *fault.mutable_nodes());
    }
    if (fault.has_partition() && random_.Chance(0.5)) Confine(pool, fault);
    return fault;
  }

  // Draws a fault that stays active for most of the run. It either degrades every node's network, clock or disk, or
  // hits each node that performs some action. Usually the action counts only after a period without it, because that is
  // when a node is between two states.
  Config DrawHabit() {
    Config fault;
    const Duration at = OnGrain(random_.Between(0s, span_ / 2));
    if (at > 0s) *fault.mutable_at() = ToProto(at);
    const config::FaultKind kind = random_.Pick(allowed_);
    DrawKind(kind, fault);
    if (kind >= config::LOSS && kind <= config::SLOW_DISK && kind != config::DISCONNECT) {
      fault.clear_lasts();
      fault.set_role(config_.role());
    } else if (all_actions_.empty()) {
      DrawMembers(random_.Pick(pools_), *fault.mutable_nodes());
    } else {
      const MemberRange watched = random_.Pick(pools_);
      Config::Trigger& when = DrawTrigger(random_.Pick(all_actions_), watched, fault);
      when.set_each_time(true);
      if (random_.Chance(0.7)) *when.mutable_after_quiet() = ToProto(Scaled(longest_ / 100, longest_ / 5));
    }
    return fault;
  }

  // Draws the same short crash for many triggering actions of certain nodes. Each node restarts before its peers have
  // noticed, and continues the same exchange knowing only what it has saved.
  void DrawReflex(std::vector<Config>& faults) {
    if (!Allows(config::CRASH)) return;
    Config crash;
    DrawKind(config::CRASH, crash);
    *crash.mutable_lasts() = ToProto(Scaled(longest_ / 20'000, longest_ / 400));
    const MemberRange pool = random_.Pick(pools_);
    for (const NamedAction& action : all_actions_) {
      if (!random_.Chance(0.3)) continue;
      Config::Trigger& when = DrawTrigger(action, pool, faults.emplace_back(crash));
      when.set_each_time(true);
      when.clear_delay();
      if (random_.Chance(0.3)) when.set_count(1U << random_.Between(1, 6));
      // Watch only some nodes. If all crashed in the same way, none would be left to take advantage of the crash.
      when.clear_role();
      DrawMembers(pool, *when.mutable_nodes());
    }
  }

  // Draws partitions that isolate a node every n-th time that it performs an action. This singles out the busiest
  // nodes, such as a leader, and catches them with their work half done.
  void DrawInterruptions(std::vector<Config>& faults) {
    if (!Allows(config::PARTITION)) return;
    const MemberRange pool = random_.Pick(pools_);
    for (const NamedAction& action : all_actions_) {
      if (!random_.Chance(0.15)) continue;
      Config& partition = faults.emplace_back();
      partition.mutable_partition();
      *partition.mutable_lasts() = ToProto(Scaled(longest_ / 20, longest_ / 2));
      Config::Trigger& when = DrawTrigger(action, pool, partition);
      when.set_each_time(true);
      when.set_count(1U << random_.Between(2, 6));
    }
  }

  // Confines a partition to one role, while the other roles reach both sides. Servers can then disagree, and clients
  // can see it.
  static void Confine(MemberRange pool, Config& partition) {
    if (pool.size() > kMaxNamed) return;
    std::vector<uint32_t> others;
    for (const Address node : pool) {
      if (!std::ranges::binary_search(partition.nodes(), node.member())) others.push_back(node.member());
    }
    partition.mutable_peers()->Assign(others.begin(), others.end());
  }

  Config::Trigger& DrawTrigger(const NamedAction& named, MemberRange pool, Config& fault) {
    Config::Trigger& when = *fault.mutable_when();
    const auto& [action, name] = named;
    if (action == NodeAction::kSends) when.set_sends(name);
    if (action == NodeAction::kReceives) when.set_receives(name);
    if (action == NodeAction::kPublishes) when.set_publishes(name);
    if (action == NodeAction::kReaches) when.set_reaches(name);
    when.set_count(1);
    if (random_.Chance(0.5)) *when.mutable_delay() = ToProto(Scaled(longest_ / 1000, longest_ / 30));
    when.set_role(config_.role());
    if (scenario_.member_count() <= kMaxNamed) return when;
    when.clear_role();
    DrawMembers(pool, *when.mutable_nodes());
    return when;
  }

  void DrawKind(config::FaultKind kind, Config& fault) {
    const bool may_be_brief = kind == config::CRASH || kind == config::PAUSE || kind == config::WIPE_DISK;
    if (kind != config::DISCONNECT && kind != config::DAMAGE_DISK)
      *fault.mutable_lasts() = ToProto(may_be_brief ? DrawBrief() : DrawLong());
    if (((kind >= config::PARTITION && kind <= config::DISCONNECT) || kind == config::HOLD) && random_.Chance(0.5)) {
      fault.set_direction(random_.Chance(0.5) ? Config::INCOMING : Config::OUTGOING);
    }
    switch (kind) {
      case config::CRASH:
        return fault.mutable_crash()->set_unsynced(static_cast<Config::Crash::Unsynced>(random_.Below(3)));
      case config::PAUSE:
        return fault.mutable_pause()->Clear();
      case config::PARTITION:
        if (random_.Chance(0.3)) DrawMembers(random_.Pick(pools_), *fault.mutable_peers());
        return fault.mutable_partition()->Clear();
      case config::LOSS:
        return fault.mutable_loss()->set_share(DrawShare());
      case config::REPEAT:
        return DrawLag(*fault.mutable_repeat());
      case config::REORDER:
        return DrawLag(*fault.mutable_reorder());
      case config::DELAY:
        return fault.mutable_delay()->mutable_by()->CopyFrom(ToProto(Scaled(longest_ / 100, longest_)));
      case config::CLOCK:
        if (random_.Chance(0.5))
          return fault.mutable_clock()->set_drift(static_cast<double>(random_.Between(-5, 10)) / 10);
        return fault.mutable_clock()->mutable_offset()->CopyFrom(ToProto(DrawOffset()));
      case config::SLOW_DISK:
        return fault.mutable_slow_disk()->mutable_sync_time()->CopyFrom(
            ToProto(std::clamp<Duration>(Scaled(longest_ / 100, longest_), 1us, 1h)));
      case config::FULL_DISK:
        return fault.mutable_full_disk()->Clear();
      case config::WIPE_DISK:
        return fault.mutable_wipe_disk()->Clear();
      case config::DAMAGE_DISK:
        return fault.mutable_damage_disk()->set_how(static_cast<Config::DamageDisk::How>(random_.Below(2)));
      case config::FAILING_DISK:
        return fault.mutable_failing_disk()->set_unsynced(static_cast<Config::Crash::Unsynced>(random_.Below(3)));
      case config::READDRESS:
        return fault.mutable_readdress()->Clear();
      case config::HOLD:
        if (const std::vector<std::string> types = TypesFor(scenario_.protocol(), NodeAction::kSends);
            !types.empty() && !scenario_.config().network().codec()) {
          fault.mutable_messages()->set_type(random_.Pick(types));
        }
        return fault.mutable_hold()->Clear();
      default:
        return fault.mutable_disconnect()->Clear();
    }
  }

  void DrawLag(Config::Lag& lag) {
    lag.set_share(DrawShare());
    *lag.mutable_up_to() = ToProto(Scaled(longest_ / 100, longest_));
  }

  const Scenario& scenario_;
  const config::RandomFaults& config_;
  RandomStream random_;
  Duration span_;
  Duration every_;
  Duration longest_;
  std::vector<std::string> points_;
  std::vector<MemberRange> pools_;  // Each fault's victims are drawn from one of these pools.
  std::vector<config::FaultKind> allowed_;
  std::vector<NamedAction> all_actions_;

  // The profile that this seed has drawn.
  std::vector<config::FaultKind> kinds_;
  std::vector<NamedAction> actions_;
  double triggered_share_ = 0;
};

}  // namespace

Duration LongestRandomFault(const Scenario& scenario) {
  const config::RandomFaults& config = scenario.config().random_faults();
  return config.has_longest() ? ToDuration(config.longest())
                              : std::clamp<Duration>(scenario.end().time_since_epoch() / 10, 1us, 24h);
}

std::vector<config::Fault> DrawFaults(const Scenario& scenario) {
  if (!scenario.config().has_random_faults()) return {};
  const Time until = std::min(scenario.healed_at().value_or(Time::max()), scenario.end());
  Drawer drawer(scenario, until.time_since_epoch());
  std::vector<Config> faults = drawer.DrawAll();
  LimitDataLoss(scenario, faults);
  const auto passing = std::ssize(faults);
  drawer.DrawLasting(faults);
  if (scenario.config().random_faults().has_most_down()) {
    std::ranges::rotate(faults, faults.begin() + passing);  // The lasting ones take precedence.
    LimitDown(scenario, faults);
  }
  return faults;
}

std::vector<std::string> TypesFor(const internal::ProtocolSpec& protocol, NodeAction action) {
  if (action == NodeAction::kReaches) return internal::DeclaredFaultPoints();
  std::set<std::string> names;
  for (const internal::TypeSpec& type : protocol.types) {
    if (type.is_fact == (action == NodeAction::kPublishes)) names.emplace(type.name);
  }
  for (const internal::TypeSpec& type : internal::KnownReplies()) {
    if (action != NodeAction::kPublishes) names.emplace(type.name);
  }
  return {names.begin(), names.end()};
}

}  // namespace manyways
