#include "runtime_child/hosted_run.h"

#include <stdexcept>
#include <string>

#include "api/protocol.h"
#include "runtime_child/node_description.h"
#include "runtime_core/trace/header.h"

namespace manyways {

using child_protocol::Request;

HostedRun::HostedRun(const child_protocol::Run& run, MessagePipe& pipe, child_protocol::Reply& reply)
    : is_recorded_(run.is_recorded()),
      is_replayed_(run.is_replayed()),
      reply_(reply),
      scenario_(DefineProtocol(), run.header().scenario(), "its scenario"),
      roster_(RosterFrom(scenario_, run.header())),
      nodes_(scenario_, run.header().codec(), scenario_.member_count(), [](uint32_t index) { return index; }),
      ports_(pipe, reply),
      runtime_(*roster_, run.header().codec(), arena_, ports_.PortsFor(run)) {
  if (run.header().codec() && scenario_.protocol().codec.create == nullptr) {
    throw std::invalid_argument("it has no codec");
  }
  runtime_.RecordTo(this);
  runtime_.context().counters.TellAlso(ports_);
  if (is_replayed_) runtime_.context().recorder.KeepOutputBytes();
}

void HostedRun::Serve(const Request& request) {
  if (request.member() >= nodes_.size()) return reply_.set_refusal("the scenario has no such member");
  NodeState& state = nodes_[request.member()];
  state.watched = true;
  ports_.Begin(request);
  runtime_.context().node = &state;
  runtime_.context().SetTime(Time(Duration(request.now())), Time(Duration(request.clock())));
  switch (request.kind_case()) {
    case Request::kInput:
      return Take(request.input(), state);
    case Request::kRestore:
      return Restore(request.restore(), state);
    case Request::kAskBacklog:
      return ReportBacklog(request.ask_backlog(), state);
    case Request::kSave:
      return Save(state);
    case Request::kDescribe:
      return reply_.mutable_description()->CopyFrom(DescribeNode(runtime_, state));
    default:
      return reply_.set_refusal("it does not know the request");
  }
}

void HostedRun::Take(const child_protocol::Input& input, NodeState& state) {
  const TraceRecord record{.kind = static_cast<TraceRecord::Kind>(input.kind()),
                           .from = Address::FromBits(input.from()),
                           .delivery = static_cast<Delivery>(input.delivery()),
                           .call = input.call(),
                           .incarnation = input.incarnation(),
                           .count = input.count(),
                           .slot = input.slot(),
                           .type = input.type()};
  if (!record.is_input()) return reply_.set_refusal("it does not know this kind of input");
  if (record.kind == TraceRecord::Kind::kStart) ports_.gate() = {};
  payload_.Assign(input.type(), input.bytes());
  const uint64_t events_before = runtime_.context().counters.events();
  if (const auto obstacle = runtime_.Feed(state, record, payload_.payload())) {
    return reply_.set_refusal(std::string(*obstacle));
  }
  Conclude(state, runtime_.context().counters.events() - events_before);
  if (!is_recorded_ && !is_replayed_) return;
  child_protocol::Outcome& outcome = *reply_.mutable_outcome();
  outcome.set_recorded_hash(recorded_hash_);
  outcome.mutable_outputs()->assign(runtime_.context().recorder.outputs());
  outcome.mutable_output_bytes()->assign(runtime_.context().recorder.output_bytes());
}

void HostedRun::Restore(const child_protocol::Restore& restore, NodeState& state) {
  ports_.gate() = {};
  try {
    runtime_.checkpoints().Restore(state, restore.checkpoint(), restore.publishes());
  } catch (const std::invalid_argument& cause) {
    return reply_.set_refusal(cause.what());
  }
  Conclude(state, 0);
}

void HostedRun::Conclude(NodeState& state, uint64_t events) {
  runtime_.context().journal.Clear();  // The parent tells its observers of starts and crashes.
  child_protocol::Outcome& outcome = *reply_.mutable_outcome();
  outcome.set_hash(state.hash);
  outcome.set_events(events);
  outcome.set_messages_sent(state.sent);
  if (const auto failure = runtime_.context().TakeFailure()) outcome.set_failure(failure->cause);
  TimerTable::Timer* next = nullptr;
  for (TimerTable::Timer& timer : state.timers.slots()) {
    if (WillFire(timer) && (next == nullptr || FiresBefore(&timer, next))) next = &timer;
  }
  if (next != nullptr) DescribeTimer(*next, *outcome.mutable_next_timer());
}

void HostedRun::Save(NodeState& state) {
  trace::Checkpoint checkpoint;
  if (const auto obstacle = runtime_.checkpoints().Fill(state, checkpoint)) return reply_.set_refusal(*obstacle);
  reply_.mutable_checkpoint()->Swap(&checkpoint);
}

void HostedRun::ReportBacklog(const child_protocol::BacklogQuery& query, const NodeState& state) {
  child_protocol::Backlog& backlog = *reply_.mutable_backlog();
  backlog.set_for_peer(runtime_.connections().HeldBytes(Address::FromBits(query.peer())));
  if (const auto bytes = runtime_.stream_inputs().HeldBytes(state, StreamId{query.stream()})) {
    backlog.set_for_stream(*bytes);
  }
  backlog.set_last_stream(static_cast<uint64_t>(runtime_.stream_inputs().NextId(state)) - 1);
}

void HostedRun::Write(const TraceRecord& record) {
  if (record.kind == TraceRecord::Kind::kOutcome) {
    recorded_hash_ = record.hash;
  } else if (record.kind == TraceRecord::Kind::kFact) {
    trace::Checkpoint::Payload& fact = *reply_.add_effects()->mutable_fact();
    fact.set_type(record.type);
    fact.mutable_bytes()->assign(record.bytes);
  } else if (record.kind == TraceRecord::Kind::kLog) {
    child_protocol::Effect::Log& log = *reply_.add_effects()->mutable_log();
    log.set_severity(record.type);
    log.mutable_text()->assign(record.bytes);
    Journal& journal = runtime_.context().journal;
    log.mutable_line()->assign(journal.Sorted().back().payload.view());
    journal.Clear();
  } else if (record.kind == TraceRecord::Kind::kValue && is_recorded_) {
    child_protocol::Effect::Value& value = *reply_.add_effects()->mutable_value();
    value.set_question(record.type);
    value.set_count(record.count);
    value.mutable_bytes()->assign(record.bytes);
  }
}

}  // namespace manyways
