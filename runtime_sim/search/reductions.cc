#include "runtime_sim/search/reductions.h"

#include <algorithm>
#include <cstdint>
#include <set>
#include <utility>

#include "api/field.pb.h"
#include "runtime_core/scenario/duration_proto.h"

namespace manyways {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using Numbers = google::protobuf::RepeatedField<uint32_t>;
using Steps = google::protobuf::RepeatedPtrField<config::Step>;

template <typename List, typename Predicate>
void EraseIf(List& list, Predicate predicate) {
  list.erase(std::remove_if(list.begin(), list.end(), predicate), list.end());
}

// Calls `visit` with the first index and the size of parts of a list: the whole list, then each half, then each
// quarter, down to single items.
template <typename Visit>
void ForEachPart(int size, Visit visit) {
  for (int part = size; part > 0; part = part == 1 ? 0 : (part + 1) / 2) {
    for (int first = 0; first < size; first += part) visit(first, std::min(part, size - first));
  }
}

// Returns ascending values from `least` to just below `value`. Each halves the remaining gap to `value`.
std::vector<uint64_t> StepsBelow(uint64_t value, uint64_t least) {
  std::vector<uint64_t> steps;
  for (uint64_t gap = value - std::min(least, value); gap > 0; gap /= 2) steps.push_back(value - gap);
  return steps;
}

// Rounds up to two significant digits.
Duration RoundedUp(Duration duration) {
  int64_t unit = 1;
  while (duration.count() / unit >= 100) unit *= 10;
  return Duration((duration.count() + unit - 1) / unit * unit);
}

// Moves `heal_at` to `time`, keeping the length of the run after it. Without `heal_at`, ends the run at `time`.
void EndAt(Duration time, config::Scenario& config) {
  const Duration grace = config.has_heal_at() ? ToDuration(config.duration()) - ToDuration(config.heal_at()) : 0s;
  if (config.has_heal_at()) *config.mutable_heal_at() = ToProto(time);
  *config.mutable_duration() = ToProto(time + grace);
  EraseIf(*config.mutable_faults(), [&](const config::Fault& fault) { return ToDuration(fault.at()) >= time; });
}

Duration EndOfFaults(const config::Scenario& config) {
  return ToDuration(config.has_heal_at() ? config.heal_at() : config.duration());
}

// Returns the nodes that the schedule crashes and never restarts.
std::set<uint32_t> LeftDown(const Steps& schedule) {
  std::vector<config::Step> steps(schedule.begin(), schedule.end());
  std::ranges::stable_sort(steps, {}, [](const config::Step& step) { return ToDuration(step.at()); });
  std::set<uint32_t> down;
  for (const config::Step& step : steps) {
    down.insert(step.crash().begin(), step.crash().end());
    for (const uint32_t member : step.restart()) down.erase(member);
  }
  return down;
}

// Returns the time of the last scheduled start or move. Healing ends the faults, but does not bring these forward.
Duration LastStart(const config::Scenario& config) {
  Duration last = ToDuration(config.joins().over());
  for (const config::Step& step : config.schedule()) {
    const int changes = step.upgrade_size() + step.downgrade_size() + step.readdress_size();
    if (step.restart_size() + step.join_size() + changes > 0) last = std::max(last, ToDuration(step.at()));
  }
  return last;
}

std::vector<config::Fault::Trigger*> TriggersOf(config::Fault& fault) {
  std::vector<config::Fault::Trigger*> triggers;
  for (config::Fault::Trigger& trigger : *fault.mutable_after()) triggers.push_back(&trigger);
  if (fault.has_when()) triggers.push_back(fault.mutable_when());
  if (fault.has_ends_when()) triggers.push_back(fault.mutable_ends_when());
  return triggers;
}

// Removes the period of `length` that ends at `end`, by moving all later times earlier. No fault may begin in that
// period.
void CutOut(Duration end, Duration length, config::Scenario& config) {
  const auto move = [&](google::protobuf::Duration& time) {
    if (ToDuration(time) >= end) time = ToProto(ToDuration(time) - length);
  };
  for (config::Fault& fault : *config.mutable_faults()) {
    if (fault.has_at()) move(*fault.mutable_at());
    for (config::Fault::Trigger* const trigger : TriggersOf(fault)) {
      if (trigger->has_until()) move(*trigger->mutable_until());
    }
  }
  for (config::Step& step : *config.mutable_schedule()) move(*step.mutable_at());
  if (config.has_heal_at()) move(*config.mutable_heal_at());
  move(*config.mutable_duration());
}

// Removes the members numbered `nodes` and above. Returns false if that has emptied the list, because an empty list
// would mean all nodes.
bool KeepBelow(uint32_t nodes, Numbers& members) {
  const bool was_empty = members.empty();
  EraseIf(members, [&](uint32_t member) { return member >= nodes; });
  return was_empty || !members.empty();
}

void SetNodes(uint32_t nodes, config::Scenario& config) {
  if (!config.roles().empty() && config.roles().rbegin()->has_count()) {
    config::Role& last = *config.mutable_roles()->rbegin();
    last.set_count(last.count() - (config.nodes() - nodes));
  }
  config.set_nodes(nodes);
  auto& faults = *config.mutable_faults();
  for (int i = faults.size(); i-- > 0;) {
    config::Fault& fault = faults[i];
    const bool stays = KeepBelow(nodes, *fault.mutable_nodes()) && KeepBelow(nodes, *fault.mutable_peers()) &&
                       std::ranges::all_of(TriggersOf(fault),
                                           [&](auto* trigger) { return KeepBelow(nodes, *trigger->mutable_nodes()); });
    if (!stays) faults.DeleteSubrange(i, 1);
  }
  for (config::Step& step : *config.mutable_schedule()) {
    for (Numbers* members : {step.mutable_crash(), step.mutable_restart(), step.mutable_join(), step.mutable_upgrade(),
                             step.mutable_downgrade(), step.mutable_readdress()})
      KeepBelow(nodes, *members);
  }
}

// Returns the lowest node count to try. Only the last role shrinks, so that the other roles keep their member numbers,
// and it keeps at least one member.
uint32_t FewestNodes(const config::Scenario& config) {
  if (config.roles().empty()) return 1;
  if (const config::Role& last = *config.roles().rbegin(); last.has_count()) {
    return config.nodes() - last.count() + 1;
  }
  uint32_t nodes = 1;
  for (const config::Role& role : config.roles()) nodes += role.count();
  return nodes;
}

// Returns the value of an integer field. Returns zero if the value is negative, or the field is not a single integer.
uint64_t GetSize(const Message& message, const FieldDescriptor& field) {
  const google::protobuf::Reflection& fields = *message.GetReflection();
  if (field.is_repeated()) return 0;
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_UINT32) return fields.GetUInt32(message, &field);
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_UINT64) return fields.GetUInt64(message, &field);
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_INT32) return std::max(fields.GetInt32(message, &field), 0);
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_INT64) return std::max<int64_t>(fields.GetInt64(message, &field), 0);
  return 0;
}

void SetSize(Message& message, const FieldDescriptor& field, uint64_t size) {
  const google::protobuf::Reflection& fields = *message.GetReflection();
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_UINT32)
    fields.SetUInt32(&message, &field, static_cast<uint32_t>(size));
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_UINT64) fields.SetUInt64(&message, &field, size);
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_INT32) fields.SetInt32(&message, &field, static_cast<int32_t>(size));
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_INT64) fields.SetInt64(&message, &field, static_cast<int64_t>(size));
}

// A value below the field's `min` needs no check here: the scenario is rejected, so the candidate is not accepted.
void AddSmallerParams(const Message& params, Edits& edits) {
  for (int i = 0; i < params.GetDescriptor()->field_count(); ++i) {
    const FieldDescriptor& descriptor = *params.GetDescriptor()->field(i);
    if (!descriptor.options().GetExtension(field).shrinks()) continue;
    for (const uint64_t size : StepsBelow(GetSize(params, descriptor), 0)) {
      edits.emplace_back([&descriptor, size](Draft& draft) {
        const auto own = draft.Params();
        SetSize(*own, descriptor, size);
        draft.SetParams(*own);
      });
    }
  }
}

}  // namespace

size_t CountFaults(const Draft& draft) { return draft.config.faults_size() + draft.config.schedule_size(); }

Edits FewerFaults(const Draft& draft, const search::Finding& /*finding*/) {
  Edits edits;
  ForEachPart(draft.config.faults_size(), [&](int first, int size) {
    edits.emplace_back([=](Draft& own) { own.config.mutable_faults()->DeleteSubrange(first, size); });
  });
  const auto& steps = draft.config.schedule();
  const std::set<uint32_t> down = LeftDown(steps);
  ForEachPart(steps.size(), [&](int first, int size) {
    // Removing a step that restarts a node must not turn a temporary crash into a permanent one.
    Steps fewer = steps;
    fewer.DeleteSubrange(first, size);
    if (!std::ranges::includes(down, LeftDown(fewer))) return;
    edits.emplace_back([=](Draft& own) { own.config.mutable_schedule()->DeleteSubrange(first, size); });
  });
  return edits;
}

Edits LessTime(const Draft& draft, const search::Finding& finding) {
  Edits edits;
  const config::Scenario& config = draft.config;
  // Without `heal_at`, a liveness failure cannot be shortened: even a correct protocol fails if it has too little time.
  if (finding.is_liveness() && !config.has_heal_at()) return edits;
  const Duration end = EndOfFaults(config);
  for (const Duration sooner : {end / 4, end / 2, Duration(finding.nanoseconds()) + 1ms, end / 4 * 3}) {
    if (sooner < 1ms || RoundedUp(sooner) >= end) continue;
    if (finding.is_liveness() && sooner < LastStart(config)) continue;
    edits.emplace_back([sooner](Draft& own) { EndAt(RoundedUp(sooner), own.config); });
  }

  std::vector<Duration> times;
  for (const config::Fault& fault : config.faults()) times.push_back(ToDuration(fault.at()));
  for (const config::Step& step : config.schedule()) times.push_back(ToDuration(step.at()));
  std::ranges::sort(times);
  Duration before{};
  for (const Duration time : times) {
    const Duration gap = time - std::exchange(before, time);
    if (gap < end / 8 || gap < 1ms || time >= end) continue;
    for (const Duration length : {gap / 4 * 3, gap / 2}) {
      edits.emplace_back([=](Draft& own) { CutOut(time, RoundedUp(length), own.config); });
    }
  }
  return edits;
}

Edits LessWork(const Draft& draft, const search::Finding& finding) {
  Edits edits;
  const config::Scenario& config = draft.config;
  if (config.churn().kind_case() != config::Churn::KIND_NOT_SET) {
    edits.emplace_back([](Draft& own) { own.config.clear_churn(); });
  }
  if (config.network().loss() > 0) edits.emplace_back([](Draft& own) { own.config.mutable_network()->clear_loss(); });
  if (config.network().has_jitter())
    edits.emplace_back([](Draft& own) { own.config.mutable_network()->clear_jitter(); });
  // With too few nodes or operations, even a correct protocol may fail a liveness property.
  if (finding.is_liveness()) return edits;
  for (const uint64_t nodes : StepsBelow(config.nodes(), FewestNodes(config))) {
    edits.emplace_back([nodes](Draft& own) { SetNodes(static_cast<uint32_t>(nodes), own.config); });
  }
  if (const auto params = draft.Params()) AddSmallerParams(*params, edits);
  return edits;
}

Edits MilderFaults(const Draft& draft, const search::Finding& /*finding*/) {
  Edits edits;
  const Duration end = EndOfFaults(draft.config);
  for (int i = 0; i < draft.config.faults_size(); ++i) {
    const config::Fault& fault = draft.config.faults(i);
    const auto add = [&](auto change) {
      edits.emplace_back([=](Draft& own) { change(*own.config.mutable_faults(i)); });
    };
    ForEachPart(fault.nodes_size(), [&](int first, int size) {
      if (size < fault.nodes_size())
        add([=](config::Fault& own) { own.mutable_nodes()->ExtractSubrange(first, size, nullptr); });
    });
    ForEachPart(fault.peers_size(), [&](int first, int size) {
      if (size < fault.peers_size())
        add([=](config::Fault& own) { own.mutable_peers()->ExtractSubrange(first, size, nullptr); });
    });
    ForEachPart(fault.when().nodes_size(), [&](int first, int size) {
      if (size < fault.when().nodes_size())
        add([=](config::Fault& own) { own.mutable_when()->mutable_nodes()->ExtractSubrange(first, size, nullptr); });
    });
    for (int stage = 0; stage < fault.after_size(); ++stage)
      add([=](config::Fault& own) { own.mutable_after()->DeleteSubrange(stage, 1); });
    if (fault.when().each_time()) add([](config::Fault& own) { own.mutable_when()->clear_each_time(); });
    if (fault.when().has_delay()) add([](config::Fault& own) { own.mutable_when()->clear_delay(); });
    if (fault.when().has_until() && ToDuration(fault.when().until()) >= end) {
      add([](config::Fault& own) { own.mutable_when()->clear_until(); });
    }
    if (fault.crash().unsynced() != config::Fault::Crash::LOST)
      add([](config::Fault& own) { own.mutable_crash()->clear_unsynced(); });
    if (fault.failing_disk().unsynced() != config::Fault::Crash::LOST)
      add([](config::Fault& own) { own.mutable_failing_disk()->clear_unsynced(); });
    if (fault.has_wipe_disk()) add([](config::Fault& own) { own.mutable_crash(); });
    if (fault.damage_disk().how() != config::Fault::DamageDisk::DAMAGED)
      add([](config::Fault& own) { own.mutable_damage_disk()->clear_how(); });
    if (fault.upgrade().unsynced() != config::Fault::Crash::LOST)
      add([](config::Fault& own) { own.mutable_upgrade()->clear_unsynced(); });
    if (fault.downgrade().unsynced() != config::Fault::Crash::LOST)
      add([](config::Fault& own) { own.mutable_downgrade()->clear_unsynced(); });
    if ((fault.has_upgrade() || fault.has_downgrade()) && fault.has_lasts())
      add([](config::Fault& own) { own.clear_lasts(); });
    if (const Duration lasts = ToDuration(fault.lasts()); lasts >= 2ms) {
      add([lasts](config::Fault& own) { *own.mutable_lasts() = ToProto(RoundedUp(lasts / 2)); });
    }
  }
  return edits;
}

}  // namespace manyways
