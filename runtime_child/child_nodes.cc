#include "runtime_child/child_nodes.h"

#include <unistd.h>

#include <cstring>
#include <stdexcept>

#include "base/errors.h"
#include "base/text/printable.h"
#include "runtime_child/child_effects.h"
#include "runtime_core/node/timers.h"
#include "runtime_core/observing/logging.h"

namespace manyways {
namespace {

uint32_t LeastSeverity() {
  uint32_t least = 0;
  while (least <= static_cast<uint32_t>(Severity::kError) && !IsLogged(static_cast<Severity>(least))) ++least;
  return least;
}

}  // namespace

uint32_t ChildNodes::AddRun(const trace::Header& header) {
  child_protocol::Run& run = *request_.mutable_add_run();
  run.set_is_recorded(purpose_ == Purpose::kRecord);
  run.set_is_replayed(purpose_ == Purpose::kReplay);
  run.set_least_severity(LeastSeverity());
  *run.mutable_header() = header;
  run.mutable_header()->clear_types();
  run.mutable_header()->clear_descriptors();
  run.mutable_header()->clear_previous();
  // A simulation's parameters are in the terms of the newer build.
  if (header.runtime() != "net" && header.build_id() != build_.description().build_id()) {
    run.mutable_header()->mutable_scenario()->set_params(build_.own_params() + header.scenario().params());
  }
  if (!pipe_.Send(request_) || !pipe_.Receive(reply_) || reply_.has_fatal_signal()) {
    throw EnvironmentError("--previous: its process has died");
  }
  if (!reply_.has_done()) throw InputError("--previous: that build cannot take part: " + Printable(reply_.refusal()));
  return runs_++;
}

void ChildNodes::Run(HandlerContext& context, const TraceRecord& input) {
  if (input.kind == TraceRecord::Kind::kStart) {
    context.recorder.Write(
        {.kind = TraceRecord::Kind::kValue, .type = static_cast<uint32_t>(TraceRecord::Question::kPreviousBuild)});
  }
  child_protocol::Input& message = *request_.mutable_input();
  message.set_kind(static_cast<uint32_t>(input.kind));
  message.set_from(input.from.bits());
  message.set_delivery(static_cast<uint32_t>(input.delivery));
  message.set_call(input.call);
  message.set_incarnation(input.incarnation);
  message.set_count(input.count);
  message.set_slot(input.slot);
  message.set_type(input.type);
  message.mutable_bytes()->assign(input.bytes);
  const auto forecast = context.ports.fault_points->ForecastPoints();
  message.set_forecasts_points(forecast.has_value());
  if (forecast) message.mutable_striking_points()->Assign(forecast->begin(), forecast->end());
  NodeState& state = context.state();
  if (std::optional<std::string> obstacle = Exchange(context, state)) {
    has_reported_death_ = death_.has_value();
    if (purpose_ != Purpose::kReplay || death_) return context.Fail(*obstacle);
    refusal_ = std::move(obstacle);
    return;
  }
  TakeOutcome(context, state);
  const child_protocol::Outcome& outcome = reply_.outcome();
  context.recorder.AdoptOutputs(outcome.outputs(), outcome.output_bytes(), outcome.recorded_hash() ^ outcome.hash());
  if (outcome.has_failure()) context.Fail(outcome.failure() + " (in the previous build)");
}

void ChildNodes::TakeOutcome(HandlerContext& context, NodeState& state) const {
  const child_protocol::Outcome& outcome = reply_.outcome();
  state.hash = outcome.hash();
  state.sent = outcome.messages_sent();
  context.counters.CountEvent(outcome.events());
  const child_protocol::Timer& next = outcome.next_timer();
  NodeTimers::Mirror(context, outcome.has_next_timer() ? Time(Duration(next.due())) : Time::max(),
                     {next.count(), next.slot(), next.type()});
}

ChildPort::Backlog ChildNodes::BacklogOf(HandlerContext& context, const NodeState& state, Address peer,
                                         StreamId stream) {
  request_.mutable_ask_backlog()->set_peer(peer.bits());
  request_.mutable_ask_backlog()->set_stream(static_cast<uint64_t>(stream));
  if (Exchange(context, state)) return {};
  const child_protocol::Backlog& backlog = reply_.backlog();
  return {backlog.for_peer(), backlog.has_for_stream() ? std::optional(backlog.for_stream()) : std::nullopt,
          backlog.last_stream()};
}

std::optional<std::string> ChildNodes::Save(HandlerContext& context, const NodeState& state,
                                            trace::Checkpoint& checkpoint) {
  request_.mutable_save();
  if (auto obstacle = Exchange(context, state)) return obstacle;
  checkpoint.Swap(reply_.mutable_checkpoint());
  checkpoint.set_is_of_previous_build(true);
  return std::nullopt;
}

void ChildNodes::Restore(HandlerContext& context, NodeState& state, const trace::Checkpoint& checkpoint,
                         bool publishes) {
  *request_.mutable_restore()->mutable_checkpoint() = checkpoint;
  request_.mutable_restore()->set_publishes(publishes);
  context.node = &state;
  state.running = true;
  if (const std::optional<std::string> obstacle = Exchange(context, state)) {
    state.running = false;
    throw std::invalid_argument(*obstacle);
  }
  TakeOutcome(context, state);
}

child_protocol::NodeDescription ChildNodes::Describe(HandlerContext& context, const NodeState& state) {
  request_.mutable_describe();
  if (const auto obstacle = Exchange(context, state)) reply_.mutable_description()->set_error(*obstacle);
  return reply_.description();
}

pid_t ChildNodes::ForkWithChild() {
  MessagePipe copy = ForkChild(pipe_);
  const pid_t pid = fork();
  if (pid == 0) pipe_ = std::move(copy);
  return pid;
}

std::optional<std::string> ChildNodes::Exchange(HandlerContext& context, const NodeState& state) {
  if (death_) return death_;
  const auto run = runs_by_member_.find(state.member);
  request_.set_run(run != runs_by_member_.end() ? run->second : 0);
  request_.set_member(state.member);
  request_.set_now(context.now.time_since_epoch().count());
  request_.set_clock(context.clock().time_since_epoch().count());
  try {
    for (bool is_sent = pipe_.Send(request_); is_sent && pipe_.Receive(reply_);
         is_sent = pipe_.Send(AnswerQuestion(reply_.question(), context.ports))) {
      for (const child_protocol::Effect& effect : reply_.effects()) ApplyEffect(effect, context);
      if (reply_.has_fatal_signal()) return NoteDeath(std::string("died: ") + strsignal(reply_.fatal_signal()));
      if (reply_.has_refusal()) return reply_.refusal();
      if (!reply_.has_question()) return std::nullopt;
    }
  } catch (const std::exception& error) {  // The two sides are now out of step.
    return NoteDeath(std::string("was given up: ") + error.what());
  }
  return NoteDeath("died");
}

std::string ChildNodes::NoteDeath(const std::string& how) {
  pipe_ = {};
  return death_.emplace("the process of the previous build " + how);
}

}  // namespace manyways
