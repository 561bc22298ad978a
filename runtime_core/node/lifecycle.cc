#include "runtime_core/node/lifecycle.h"

#include <utility>

#include "runtime_core/scenario/streams.h"

namespace manyways {

using digest::Mix;
using digest::Step;

namespace {

void AskForMemberChanges(HandlerContext& context, NodeState& state) {
  if (context.ports.members == nullptr) return;
  const std::optional<std::string> changes = context.ports.members->MemberChangesSoFar();
  if (!changes) return;
  context.recorder.AddAnswer(TraceRecord::Question::kMembers, *changes);
  state.hash = Mix(state.hash, *changes);
  MemberChanges::Tell(state, context.pool, *changes);
  context.ShowMemberChanges(state);
}

}  // namespace

void NodeLifecycle::Start(NodeState& state, uint64_t incarnation) {
  // Observers see a crash between any two starts, even where no crash was an input.
  if (state.running) TellObservers(state, Journal::Kind::kCrash);
  Destroy(state);  // The object of a life that failed, or whose process died, still exists.
  TellObservers(state, Journal::Kind::kStart);
  state.random = RandomStream(Hash(Hash(StreamKey(context_.world->seed, Stream::kNodes), state.member), incarnation));
  state.running = true;
  state.hash = 0;
  if (!context_.Admit(state, {.kind = TraceRecord::Kind::kStart, .incarnation = incarnation, .count = state.sent}))
    return;
  context_.Run(state, [&] {
    state.hash = state.random.key();
    context_.BeginEvent(state, Step::kStart, state.member);
    AskForMemberChanges(context_, state);
    const internal::RoleSpec& role = context_.RoleOf(state);
    if (context_.codec() != nullptr) state.codec(role) = context_.codec()->create();
    role.construct(state.object());
    state.constructed = true;
    role.node(state.object()).OnStart();
  });
}

void NodeLifecycle::Crash(NodeState& state) {
  if (!state.running) return;
  TellObservers(state, Journal::Kind::kCrash);
  if (!context_.Admit(state, {.kind = TraceRecord::Kind::kCrash})) return Destroy(state);
  context_.Run(state, [&] {
    state.hash = Mix(Mix(state.hash, context_.now), Step::kCrash, 0);
    Destroy(state);
  });
}

void NodeLifecycle::Act(NodeState& state, const std::function<void()>& action) {
  context_.Run(state, [&] {
    context_.BeginEvent(state, Step::kAction, 0);
    const auto run_hosted = context_.RoleOf(state).run_hosted;
    run_hosted == nullptr ? action() : run_hosted(state.object(), internal::Callback(std::cref(action)));
  });
}

void NodeLifecycle::Destroy(NodeState& state) {
  const internal::ContextScope scope(context_);
  context_.node = &state;
  state.running = false;
  state.gated = false;
  state.uses_disk = false;
  state.has_member_changes = false;
  // Timers and tasks go first, because they may refer to the node.
  state.timers.Clear(context_.pool);
  const internal::RoleSpec& role = context_.RoleOf(state);
  if (state.constructed) role.node(state.object()).~Node();
  state.constructed = false;
  if (context_.codec() != nullptr) delete std::exchange(state.codec(role), nullptr);
}

void NodeLifecycle::DestroyAll(const NodeTable& nodes) {
  for (uint32_t index = 0; index < nodes.size(); ++index) Destroy(nodes[index]);
}

void NodeLifecycle::TellObservers(const NodeState& state, Journal::Kind kind) {
  // A time series needs these too, to count the nodes that are up.
  if (has_observers_ || context_.counters.time_series() != nullptr) {
    context_.journal.Add(context_.clock(), state.member, kind);
  }
}

}  // namespace manyways
