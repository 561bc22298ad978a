#include "runtime_sim/simulation.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

#include "base/text/text_file.h"
#include "formats/proto_text/proto_text.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/observing/observer_runner.h"
#include "runtime_core/observing/run_totals.h"
#include "runtime_core/scenario/duration_proto.h"
#include "runtime_sim/engine/heap_engine.h"

namespace manyways {
namespace {

// Later than any scenario's end.
constexpr Time kHorizon(std::chrono::years(110));

ScenarioSource SourceOf(std::string file, std::string_view text, std::string_view overrides) {
  ScenarioSource source{.file = std::move(file), .text = std::string(text)};
  if (!overrides.empty()) source.settings.push_back({.flag = "overrides", .path = "", .value = std::string(overrides)});
  return source;
}

}  // namespace

struct Simulation::State {
  State(const Protocol& protocol, const ScenarioSource& source)
      : scenario(protocol, source),
        network(scenario),
        roster(scenario, {}, network.Parts()),
        engine({.roster = roster, .network = network, .horizon = kHorizon}),
        observers(roster) {}

  void RequireUnfinished() const {
    if (finished) throw std::logic_error("the simulation has finished");
  }

  // Returns the member that the fault's `last_to_publish` would choose now, and the time of its fact.
  std::optional<std::pair<uint32_t, Time>> LastToPublish(const Fault& fault) {
    std::optional<std::pair<uint32_t, Time>> last;
    for (size_t index = 0; index < facts.size(); ++index) {
      const auto& [time, node, fact] = facts[index];
      if (fact.payload().type != fault.last_to_publish->type() || !fault.candidates.contains(node.member())) continue;
      if (fault.last_to_publish->Matches(fact.payload())) {
        last = {node.member(), time};
        if (index < facts_before_crash[node.member()]) last.reset();
      } else if (last && last->first == node.member()) {
        last.reset();
      }
    }
    return last;
  }

  Scenario scenario;
  Network network;
  Roster roster;
  HeapEngine engine;
  ObserverRunner observers;
  Time now;
  bool finished = false;
  std::vector<Published<internal::PayloadCopy>> facts;
  std::vector<std::string> log_lines;
  std::map<uint32_t, size_t> facts_before_crash;  // By member: how many there were at its latest crash.
  uint64_t calls = 0;
  std::map<uint64_t, std::function<void(internal::Payload)>> unanswered;  // By call.
  std::vector<std::pair<uint64_t, internal::PayloadCopy>> answers;
};

Simulation::Simulation(const Protocol& protocol, std::string_view scenario, std::string_view overrides)
    : Simulation(std::make_unique<State>(protocol, SourceOf("scenario", scenario, overrides))) {}

Simulation Simulation::FromFile(const Protocol& protocol, const std::string& path, std::string_view overrides) {
  return Simulation(std::make_unique<State>(protocol, SourceOf(path, ReadTextFile(path), overrides)));
}

Simulation::Simulation(std::unique_ptr<State> state) : state_(std::move(state)) {
  ConfigureLogging();
  state_->engine.ListenForAnswers([&answers = state_->answers](uint64_t call, internal::Payload reply) {
    answers.emplace_back(call, internal::PayloadCopy(reply.type, reply.view()));
  });
  state_->observers.SetTap([&own = *state_](const Journal::Entry& entry) {
    if (entry.kind == Journal::Kind::kLog) own.log_lines.emplace_back(entry.payload.view());
    if (entry.kind == Journal::Kind::kCrash) own.facts_before_crash[entry.member] = own.facts.size();
    if (entry.kind == Journal::Kind::kFact) {
      own.facts.push_back({entry.time, Address::Member(entry.member), {entry.payload.type, entry.payload.view()}});
    }
  });
}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

bool Simulation::Step() {
  const uint64_t before = state_->engine.events();
  while (state_->engine.events() == before && TakeEvent(kHorizon)) {
  }
  Settle();
  return state_->engine.events() != before;
}

void Simulation::RunFor(Duration duration) {
  const Time last = Now() + std::clamp(duration, Duration::zero(), kHorizon - Now());
  while (TakeEvent(last)) {
    if (state_->engine.NextTime() > Now() || state_->engine.failed()) Settle();
  }
  state_->now = last;
}

bool Simulation::RunUntil(const std::function<bool()>& done, Duration limit) {
  const Time last = Now() + std::clamp(limit, Duration::zero(), kHorizon - Now());
  while (!done()) {
    if (!TakeEvent(last)) {
      state_->now = last;
      return done();
    }
    Settle();
  }
  return true;
}

Summary Simulation::Finish() {
  RunFor(state_->scenario.end() - Now());
  state_->finished = true;
  Summary summary = state_->observers.Conclude(state_->engine.Totals(), Now(), true);
  Settle();
  summary.runtime = "sim";
  return summary;
}

bool Simulation::TakeEvent(Time last) {
  state_->RequireUnfinished();
  if (!state_->engine.Step(last)) return false;
  state_->now = state_->engine.now();
  return true;
}

// Lets the observers catch up, passes on answers, and throws if anything has failed.
void Simulation::Settle() {
  state_->observers.Drain(state_->engine.journal());
  for (const auto& [call, reply] : std::exchange(state_->answers, {})) {
    if (const auto asked = state_->unanswered.extract(call)) asked.mapped()(reply.payload());
  }
  if (!state_->engine.failed() && !state_->observers.failed()) return;
  state_->finished = true;
  const Summary summary = state_->observers.Conclude(state_->engine.Totals(), Now(), false);
  throw std::runtime_error(summary.DescribeFailure());
}

void Simulation::Crash(Address node) {
  state_->RequireUnfinished();
  state_->engine.StartOrCrash(Now(), IndexOf(node), false);
  Settle();
}

void Simulation::Restart(Address node) {
  Crash(node);
  state_->engine.StartOrCrash(Now(), IndexOf(node), true);
  Settle();
}

Simulation::FaultId Simulation::Inject(std::string_view fault) {
  state_->RequireUnfinished();
  config::Fault config;
  ProtoTextReader(config).Read(fault, "fault");
  const Duration now = Now().time_since_epoch();
  *config.mutable_at() = ToProto(now + ToDuration(config.at()));
  const auto count_from_now = [now](config::Fault::Trigger& trigger) {
    if (trigger.has_until()) *trigger.mutable_until() = ToProto(now + ToDuration(trigger.until()));
  };
  for (config::Fault::Trigger& trigger : *config.mutable_after()) count_from_now(trigger);
  if (config.has_when()) count_from_now(*config.mutable_when());
  if (config.has_ends_when()) count_from_now(*config.mutable_ends_when());

  Fault resolved = ResolveFault(state_->scenario, config, "fault");
  resolved.key = Hash(resolved.key, state_->engine.fault_plan().size());
  const auto earlier_fact = resolved.last_to_publish ? state_->LastToPublish(resolved) : std::nullopt;
  const uint32_t number = state_->engine.Inject(Now(), std::move(resolved), earlier_fact);
  Settle();
  return FaultId{number + 1};
}

Simulation::FaultId Simulation::Partition(const std::vector<Address>& side) {
  std::string fault = "partition {}";
  for (const Address node : side) fault += fmt::format(" nodes: {}", IndexOf(node));
  return side.empty() ? FaultId{} : Inject(fault);
}

void Simulation::End(FaultId fault) {
  state_->RequireUnfinished();
  if (fault != FaultId{}) state_->engine.End(Now(), static_cast<uint32_t>(fault) - 1, Now());
  Settle();
}

void Simulation::Heal() {
  state_->RequireUnfinished();
  state_->engine.Heal(Now());
  Settle();
}

void Simulation::ActAs(Address node, const std::function<void()>& action) {
  state_->RequireUnfinished();
  ObjectOf(node, nullptr);
  state_->engine.Act(Now(), IndexOf(node), action);
  Settle();
}

void Simulation::Submit(Address node, internal::Payload request, std::function<void(internal::Payload)> done) {
  state_->RequireUnfinished();
  const uint32_t index = IndexOf(node);
  state_->unanswered.emplace(++state_->calls, std::move(done));
  state_->engine.Ask(Now(), index, state_->calls, request);
  Settle();
}

Time Simulation::Now() const { return state_->now; }

MemberRange Simulation::Members() const { return state_->roster.members; }

bool Simulation::IsUp(Address node) const { return state_->engine.nodes()[IndexOf(node)].running; }

bool Simulation::Holds(std::string_view property) { return state_->observers.Holds(property); }

Summary Simulation::Snapshot() const { return Summarize(state_->scenario, state_->engine.Totals(), Now()); }

const std::vector<std::string>& Simulation::LogLines() const { return state_->log_lines; }

uint32_t Simulation::IndexOf(Address node) const {
  if (!Members().contains(node)) throw std::invalid_argument("the address is not a member of this simulation");
  return node.member();
}

// Returns the node's object. Throws if the node is down or has another role. A null `role` accepts any role.
void* Simulation::ObjectOf(Address node, const void* role) const {
  NodeState& state = state_->engine.nodes()[IndexOf(node)];
  if (!state.running) {
    throw std::logic_error(fmt::format("node #{} is down; RunFor(0s) starts the nodes that are due", state.member));
  }
  const internal::RoleSpec& spec = state_->scenario.protocol().roles[state.role];
  if (role != nullptr && role != spec.identity) {
    throw std::logic_error(fmt::format("node #{} has another role: {}", state.member, spec.name));
  }
  return state.object();
}

void Simulation::ForEachFact(uint32_t type, const std::function<void(Time, Address, internal::Payload)>& visit) const {
  for (const auto& [time, node, fact] : state_->facts) {
    if (fact.payload().type == type) visit(time, node, fact.payload());
  }
}

}  // namespace manyways
