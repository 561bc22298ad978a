#include "runtime_sim/faults/fault_plan.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "api/internal/declared_fault_points.h"
#include "base/text/printable.h"
#include "base/text/suggestion.h"
#include "base/text/type_names.h"
#include "formats/proto_text/proto_printer.h"
#include "runtime_core/node/buffered_disk.h"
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
constexpr int kMaxEarlierTriggers = 100;

bool IsOfTheNetwork(const Config& fault) {
  return (fault.kind_case() >= Config::kPartition && fault.kind_case() <= Config::kDisconnect) || fault.has_hold();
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
    if (const std::string& file = config.damage_disk().file(); !file.empty() && !IsFileName(file)) {
      Refuse(".damage_disk.file", fmt::format("no node can have a file named {}", Quoted(file)));
    }
    if (config.has_last_to_publish()) {
      fault.last_to_publish = ResolveFilter(config.last_to_publish());
      fault.candidates = fault.victims.empty() ? Everybody() : std::exchange(fault.victims, MemberSet());
      RequireFewNotices(".last_to_publish", fault.candidates.size(), fault.candidates.size(),
                        "name a role or some nodes");
    } else if (fault.victims.empty() && !config.has_when()) {
      if (config.has_partition() && fault.peers.empty()) Refuse("", "give the nodes or the role on one side");
      fault.victims = Everybody();
    }
    ResolveTriggers(fault);
    if (config.has_messages()) ResolveMessages(fault);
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

  FactFilter ResolveFilter(const Config::LastToPublish& last) const {
    const uint32_t type = TypeNamed(".last_to_publish.fact", last.fact(), NodeAction::kPublishes);
    try {
      return {*std::ranges::find(scenario_.protocol().types, type, &internal::TypeSpec::number), last.field(),
              last.equals()};
    } catch (const std::invalid_argument& cause) {
      Refuse(".last_to_publish", cause.what());
    }
  }

  void ResolveMessages(Fault& fault) const {
    const Config& config = fault.config;
    if (!IsOfTheNetwork(config) || config.has_partition() || config.has_disconnect()) {
      Refuse(".messages", "only loss, repeat, reorder, delay and hold can aim at messages");
    }
    if (config.messages().type().empty()) return;
    if (scenario_.config().network().codec()) Refuse(".messages.type", "with network.codec, datagrams have no type");
    fault.message_type = TypeNamed(".messages.type", config.messages().type(), NodeAction::kSends);
  }

  void RequireFewNotices(const std::string& field, uint64_t watched, uint64_t told, std::string_view way_out) const {
    if (watched * told <= kMaxNotices) return;
    Refuse(field, fmt::format("each of {} watched nodes may have to tell {} others, and the limit is {} in all; {}",
                              watched, told, kMaxNotices, way_out));
  }

  void ResolveTriggers(Fault& fault) const {
    const Config& config = fault.config;
    if (!config.after().empty() && !config.has_when()) Refuse(".after", "needs a `when` for it to arm");
    if (config.after_size() > kMaxEarlierTriggers)
      Refuse(".after", fmt::format("may have {} triggers at most", kMaxEarlierTriggers));
    // From the last to the first, since each must tell the nodes of the next.
    uint64_t next = fault.Addressees().size();
    for (int stage = config.has_when() ? config.after_size() : -1; stage >= 0; --stage) {
      const bool is_last = stage == config.after_size();
      const std::string field = is_last ? ".when" : fmt::format(".after[{}]", stage);
      Fault::Trigger trigger = ResolveTrigger(field, is_last ? config.when() : config.after(stage), fault.at);
      if (trigger.watched.empty()) trigger.watched = Everybody();
      const uint64_t watched = trigger.watched.size();
      RequireFewNotices(field, watched, next + (trigger.config.each_time() ? 0 : watched),
                        "watch fewer, or use each_time and no victims");
      next = watched;
      fault.triggers.insert(fault.triggers.begin(), std::move(trigger));
    }

    if (!config.has_ends_when()) return;
    if (config.has_disconnect() || config.has_readdress() || config.has_damage_disk())
      Refuse(".ends_when", "this kind of fault does not last");
    if (config.ends_when().each_time())
      Refuse(".ends_when.each_time", "it is armed anew each time that the fault begins");
    fault.ending = ResolveTrigger(".ends_when", config.ends_when(), fault.at);
    RequireFewNotices(".ends_when", fault.ending->watched.size(), fault.victims.size(), "watch fewer");
  }

  Fault::Trigger ResolveTrigger(const std::string& field, const Config::Trigger& when, Time at) const {
    Fault::Trigger trigger{.config = when,
                           .action = NodeAction::kSends,
                           .number = 0,
                           .watched = Select(field, when.nodes(), when.role()),
                           .until = when.has_until() ? Time(ToDuration(when.until())) : Time::max()};
    if (when.has_sends()) {
      trigger.number = TypeNamed(field + ".sends", when.sends(), trigger.action);
    } else if (when.has_receives()) {
      trigger.action = NodeAction::kReceives;
      trigger.number = TypeNamed(field + ".receives", when.receives(), trigger.action);
    } else if (when.has_publishes()) {
      trigger.action = NodeAction::kPublishes;
      trigger.number = TypeNamed(field + ".publishes", when.publishes(), trigger.action);
    } else if (when.has_reaches()) {
      trigger.action = NodeAction::kReaches;
      trigger.number = PointNamed(field + ".reaches", when.reaches());
    } else if (when.has_restarts()) {
      trigger.action = NodeAction::kRestarts;
    } else {
      Refuse(field, "needs one of sends, receives, publishes, reaches and restarts");
    }
    if (trigger.until <= at) Refuse(field + ".until", "must be after the fault's `at`");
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
  for (Fault& fault : plan) {
    fault.healed_at = healed_at;
    fault.unhealed = scenario.broken_members();
  }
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
  if (fault.has_messages()) text += " of messages { " + PrintProtoLine(fault.messages()) + " }";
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
    for (Fault::Trigger& trigger : fault.triggers) put_off(trigger.until);
    if (fault.ending) put_off(fault.ending->until);
  }
}

std::string NameOfKind(const config::Fault& fault) {
  return std::string(Config::descriptor()->FindFieldByNumber(fault.kind_case())->name());
}

}  // namespace manyways
