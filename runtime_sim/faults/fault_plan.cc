#include "runtime_sim/faults/fault_plan.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <string_view>
#include <vector>

#include "api/internal/declared_fault_points.h"
#include "base/text/printable.h"
#include "base/text/suggestion.h"
#include "base/text/type_names.h"
#include "formats/proto_text/proto_printer.h"
#include "runtime_core/scenario/streams.h"
#include "runtime_sim/faults/random_faults.h"
#include "runtime_sim/faults/rollout.h"

namespace manyways {
namespace {

using Config = config::Fault;
using Numbers = google::protobuf::RepeatedField<uint32_t>;

// Limits the notices of one trigger. A node that sets off the trigger notifies each of the other nodes involved, and
// all watched nodes may do so at the same instant.
constexpr uint64_t kMaxNotices = 1 << 24;

bool IsOfTheNetwork(const Config& fault) {
  return fault.kind_case() >= Config::kPartition && fault.kind_case() <= Config::kDisconnect;
}

class Resolver {
 public:
  Resolver(const Scenario& scenario, const std::string& path) : scenario_(scenario), path_(path) {}

  Fault Resolve(const Config& config) const {
    if (config.kind_case() == Config::KIND_NOT_SET) Refuse("", "needs a kind, such as crash {} or partition {}");
    Fault fault{.config = config, .at = Time(ToDuration(config.at()))};
    if (fault.changes_build() && !scenario_.has_previous_build()) {
      Refuse("." + NameOfKind(config), "needs two builds; run the _sim binary with --previous=OLDER_SIM");
    }
    fault.victims = Select("", config.nodes(), config.role());
    fault.peers = List(".peers", config.peers());
    if (config.has_point()) fault.point = PointNamed(".point.name", config.point().name());
    if (config.has_when()) fault.trigger = ResolveTrigger(config.when(), fault);
    if (config.nodes().empty() && config.role().empty() && !fault.trigger) {
      if (config.has_partition() && fault.peers.empty()) Refuse("", "give the nodes or the role on one side");
      fault.victims = Everybody();
    }
    if (!IsOfTheNetwork(config) && (!fault.peers.empty() || config.direction() != Config::BOTH_WAYS)) {
      Refuse("", "only a fault of the network has peers or a direction");
    }
    fault.key = Hash(StreamKey(scenario_.config().seed(), Stream::kFaultEffects), config.kind_case());
    fault.key = Hash(fault.key, fault.at.time_since_epoch().count());
    return fault;
  }

 private:
  [[noreturn]] void Refuse(const std::string& field, const std::string& cause) const {
    scenario_.Refuse(path_ + field, cause);
  }

  MemberSet Everybody() const { return MemberSet(MemberRange(0, scenario_.member_count())); }

  MemberSet List(const std::string& field, const Numbers& numbers) const {
    const std::set<uint32_t> members(numbers.begin(), numbers.end());
    if (!members.empty() && *members.rbegin() >= scenario_.member_count()) {
      Refuse(field, fmt::format("there is no node {}; they are numbered 0 to {}", *members.rbegin(),
                                scenario_.member_count() - 1));
    }
    return MemberSet(std::vector(members.begin(), members.end()));
  }

  MemberSet Select(const std::string& field, const Numbers& nodes, const std::string& role) const {
    if (role.empty()) return List(field + ".nodes", nodes);
    if (!nodes.empty()) Refuse(field, "give nodes or a role, and not both");
    return MemberSet(scenario_.RequireMembersOf(role, path_ + field + ".role"));
  }

  uint32_t PointNamed(const std::string& field, const std::string& name) const {
    const std::vector<std::string> names = internal::DeclaredFaultPoints();
    if (std::ranges::binary_search(names, name)) return internal::NumberOfName(name);
    Refuse(field, fmt::format("the protocol has no fault point {}{}", Quoted(name), DidYouMean(name, names)));
  }

  uint32_t TypeNamed(const std::string& field, const std::string& name, NodeAction action) const {
    const std::vector<std::string> types = TypesFor(scenario_.protocol(), action);
    const std::string_view none =
        action == NodeAction::kPublishes ? "no observer reads a fact" : "no role takes a message";
    try {
      return internal::NumberOfName(types[FindTypeName(name, types, none)]);
    } catch (const std::invalid_argument& cause) {
      Refuse(field, cause.what());
    }
  }

  Fault::Trigger ResolveTrigger(const Config::Trigger& when, const Fault& fault) const {
    Fault::Trigger trigger{.action = NodeAction::kSends,
                           .number = 0,
                           .watched = Select(".when", when.nodes(), when.role()),
                           .until = when.has_until() ? Time(ToDuration(when.until())) : Time::max()};
    if (when.has_sends()) {
      trigger.number = TypeNamed(".when.sends", when.sends(), trigger.action);
    } else if (when.has_receives()) {
      trigger.action = NodeAction::kReceives;
      trigger.number = TypeNamed(".when.receives", when.receives(), trigger.action);
    } else if (when.has_publishes()) {
      trigger.action = NodeAction::kPublishes;
      trigger.number = TypeNamed(".when.publishes", when.publishes(), trigger.action);
    } else if (when.has_reaches()) {
      trigger.action = NodeAction::kReaches;
      trigger.number = PointNamed(".when.reaches", when.reaches());
    } else {
      Refuse(".when", "needs one of sends, receives, publishes and reaches");
    }
    if (trigger.until <= fault.at) Refuse(".when.until", "must be after the fault's `at`");
    if (trigger.watched.empty()) trigger.watched = Everybody();
    const uint64_t told = fault.victims.size() + (when.each_time() ? 0 : trigger.watched.size());
    if (trigger.watched.size() * told > kMaxNotices) {
      Refuse(".when", fmt::format("each of {} watched nodes may have to tell {} others, and the limit is {} in all; "
                                  "watch fewer, or use each_time and no victims",
                                  trigger.watched.size(), told, kMaxNotices));
    }
    return trigger;
  }

  const Scenario& scenario_;
  const std::string& path_;
};

// Unlike the listed faults, these may come after the healing.
void AddScheduledFaults(const Scenario& scenario, FaultPlan& plan) {
  for (int i = 0; i < scenario.config().schedule_size(); ++i) {
    const config::Step& step = scenario.config().schedule(i);
    const auto add = [&](const Numbers& members, auto set_kind) {
      if (members.empty()) return;
      Config fault;
      *fault.mutable_at() = step.at();
      *fault.mutable_nodes() = members;
      (fault.*set_kind)();
      plan.emplace_back(ResolveFault(scenario, fault, fmt::format("schedule[{}]", i))).is_scheduled = true;
    };
    add(step.upgrade(), &Config::mutable_upgrade);
    add(step.downgrade(), &Config::mutable_downgrade);
    add(step.readdress(), &Config::mutable_readdress);
  }
}

}  // namespace

Fault ResolveFault(const Scenario& scenario, const config::Fault& config, const std::string& path) {
  return Resolver(scenario, path).Resolve(config);
}

FaultPlan PlanFaults(const Scenario& scenario) {
  FaultPlan plan;
  const Time healed_at = scenario.healed_at().value_or(Time::max());
  for (const Config& config : scenario.config().faults()) {
    const std::string path = fmt::format("faults[{}]", plan.size());
    plan.push_back(ResolveFault(scenario, config, path));
    if (plan.back().at >= healed_at) scenario.Refuse(path + ".at", "must be before heal_at, when all faults end");
  }
  for (const Config& config : DrawFaults(scenario)) plan.push_back(ResolveFault(scenario, config, "random_faults"));
  for (const Config& config : DrawRollout(scenario)) plan.push_back(ResolveFault(scenario, config, "random_faults"));
  for (Fault& fault : plan) fault.healed_at = healed_at;
  AddScheduledFaults(scenario, plan);
  std::set<uint64_t> keys;
  for (Fault& fault : plan) {
    while (!keys.insert(fault.key).second) fault.key = Hash(fault.key, keys.size());
  }
  std::ranges::stable_sort(plan, {}, &Fault::at);
  return plan;
}

std::string DescribeFault(const config::Fault& fault) {
  constexpr int kMaxNamed = 12;
  const google::protobuf::FieldDescriptor* const kind =
      config::Fault::descriptor()->FindFieldByNumber(fault.kind_case());
  const std::string details = PrintProtoLine(fault.GetReflection()->GetMessage(fault, kind));
  std::string text = NameOfKind(fault) + (details.empty() ? "" : " { " + details + " }");
  if (fault.direction() != config::Fault::BOTH_WAYS)
    text += fault.direction() == config::Fault::INCOMING ? ", incoming" : ", outgoing";
  if (fault.peers().empty()) return text;
  const int named = std::min(fault.peers_size(), kMaxNamed);
  return fmt::format("{} {} #{}{}", text, fault.has_partition() ? "from" : "with",
                     fmt::join(fault.peers().begin(), fault.peers().begin() + named, ", #"),
                     named < fault.peers_size() ? fmt::format(" and {} more", fault.peers_size() - named) : "");
}

void Postpone(FaultPlan& plan, Duration delay) {
  const auto put_off = [delay](Time& time) { time += std::min(delay, Time::max() - time); };
  for (Fault& fault : plan) {
    put_off(fault.at);
    put_off(fault.healed_at);
    if (fault.trigger) put_off(fault.trigger->until);
  }
}

std::string NameOfKind(const config::Fault& fault) {
  return std::string(Config::descriptor()->FindFieldByNumber(fault.kind_case())->name());
}

}  // namespace manyways
