#include "runtime_sim/node/sim_runtime.h"

#include <set>
#include <utility>

#include "runtime_core/observing/run_totals.pb.h"

namespace manyways {

SimRuntime::SimRuntime(const EngineSetup& setup, MemberTables& tables, Arena& arena, const EnginePorts& engine)
    : nodes_(tables.nodes),
      cursor_(setup, tables, runtime_, engine.queue),
      router_(setup, cursor_, packet_faults_),
      connections_(cursor_, inputs_, setup),
      streams_(cursor_, inputs_, setup),
      moves_(cursor_, inputs_, router_, connections_, streams_, setup.roster.members),
      runtime_(setup.roster, setup.roster.scenario().config().network().codec(), arena,
               {.datagrams = engine.datagrams,
                .connections = connections_,
                .streams = streams_,
                .alarms = engine.alarms,
                .storage = disk_,
                .fault_points = &triggers_,
                .listener = &processor_,
                .members = &moves_,
                .processor = &processor_}) {
  context().child = setup.child;
  context().keeps_samples = setup.keeps_samples;
  if (setup.keeps_time_series) runtime_.KeepTimeSeries(setup.horizon);
}

// An alarm or a datagram for a node that no fault has touched needs little more than the inlined path.
void SimRuntime::ExecuteOther(NodeState& state, const Event& event, const char* body) {
  const bool is_datagram = event.kind >= Event::Kind::kMessage && (event.count & Segment::kSegmentBit) == 0;
  if (state.watched || !(is_datagram || event.kind == Event::Kind::kAlarm)) return ExecuteUnusual(event, body);
  cursor_.set_index(event.node);
  context().SetTime(event.time, event.time);
  if (!is_datagram) return runtime_.timers().Alarm(state, event.time, TimerId{event.count});
  if (router_.has_links() && !router_.Enter(event, body)) return;
  const Caller from{Address::Member(event.from), event.delivery, false, event.CallIn(body)};
  if (context().is_plain() && state.running && event.delivery != Delivery::kReply) {
    return MessageReceiver::ReceivePlainly(context(), state, from, {body, event.size, event.type});
  }
  runtime_.receiver().Receive(state, {from, 0, event.count, {body, event.size, event.type}});
}

void SimRuntime::ExecuteUnusual(const Event& event, const char* body) {
  cursor_.MoveTo(event.node, event.time);
  switch (event.kind) {
    case Event::Kind::kFault:
      return TakeFaultStep(event);
    case Event::Kind::kLife:
      return injector_.StartOrCrash(event);
    case Event::Kind::kAlarm:
      return alarms_.Execute(event);
    case Event::Kind::kDevice:
      if (event.from == Event::kConnection) return connections_.Wake(event);
      if (event.from == Event::kStream) return streams_.Wake(event);
      if (!disk_.Wake()) injector_.CrashForFailedSync();
      return;
    case Event::Kind::kMessage:
    case Event::Kind::kDownloaded:
      if (router_.has_links() && !router_.Enter(event, body)) return;
      const Caller from{Address::Member(event.from), event.delivery, false, event.CallIn(body)};
      const internal::Payload payload{body, event.size, event.type};
      if (cursor_.state().watched && !packet_faults_.Pass(config::Fault::INCOMING, from, event.count, payload)) return;
      return TakeDatagram(from, event.count, payload);
  }
}

void SimRuntime::TakeDatagram(const Caller& from, uint64_t count, internal::Payload payload) {
  if (cursor_.state().watched && inputs_.IsFull()) return context().CountDrop(Drop::kQueueFull);
  if (count >= (Segment::kSegmentBit | Segment::kStreamBit)) return streams_.TakeSegment(from.address, payload);
  if ((count & Segment::kSegmentBit) != 0) return connections_.TakeSegment(from.address, payload);
  inputs_.Receive({from, 0, count, payload});
}

void SimRuntime::TakeFaultStep(const Event& event) {
  cursor_.Watch();
  switch (StepOf(event)) {
    case FaultStep::kEnd:
      return injector_.EndDue();
    case FaultStep::kEndEarly:
      return injector_.EndEarly(FaultOf(event));
    case FaultStep::kNoteFact:
      return triggers_.NoteFactOfAnother(event);
    case FaultStep::kWatch:
      return cursor_.faults().triggers.Arm(TriggerOf(event), event.time);
    case FaultStep::kEndWatch:
      return cursor_.faults().triggers.Disarm(TriggerOf(event));
    case FaultStep::kBegin:
      return injector_.Begin(FaultOf(event));
    case FaultStep::kRelease:
      if (const auto packet = packet_faults_.Release()) {
        TakeDatagram(packet->other_end, packet->count, packet->payload.payload());
      }
      return;
    case FaultStep::kResume:
      return injector_.Resume();
    case FaultStep::kLearnMove:
      return moves_.Learn(event);
    case FaultStep::kConfirmMove:
      return moves_.TakeConfirmation(event);
  }
}

stats::RunTotals SimRuntime::Totals() const {
  stats::RunTotals totals = runtime_.Totals();
  injector_.log().WriteTo(totals);
  processor_.WriteTo(totals);
  return totals;
}

// An adopted node is watched, because that gives it a clock of its own, and alarms that go by that clock.
void SimRuntime::Adopt(uint32_t index, Handover& handover) {
  Handover::Member& member = handover.members[index];
  NodeState& state = nodes_[index];
  cursor_.set_index(index);
  cursor_.Watch();
  cursor_.faults().restarts = handover.FirstIncarnation();
  if (state.running) cursor_.faults().clock.Set(member.now, handover.time);
  cursor_.MoveTo(index, handover.time);

  for (const auto& [file, bytes] : member.files) disk_.Write({internal::DiskWrite::Kind::kReplace, file, bytes});
  if (!member.files.empty()) cursor_.devices().disk.Crash(config::Fault::Crash::KEPT, 0);
  // The object of a node that failed, or whose process died, still exists.
  if (!state.running) return runtime_.lifecycle().Destroy(state);

  // The random key stays, because the numbers of pending calls depend on it.
  state.random = RandomStream(state.random.key(), Hash(handover.seed, state.member));
  for (TimerTable::Timer& timer : state.timers.slots()) timer.alarm = timer.id != TimerId{} ? timer.due : Time::max();
  alarms_.TakeOver();
  alarms_.RequestWake();

  for (const auto& [kind, file, bytes, size] : member.writes) disk_.Write({kind, file, bytes, size});
  if (member.gate) {
    disk_.gate() = *std::move(member.gate);
    if (disk_.gate().begun() > member.synced) disk_.Sync(disk_.gate().begun());
  }
  AdoptConnections(member);
  streams_.Adopt();
}

void SimRuntime::AdoptConnections(const Handover::Member& member) {
  std::set<Address> busy;
  for (const auto& [to, count, message] : member.reliable) {
    connections_.TransmitReliably(to, count, message.payload());
    busy.insert(to);
  }
  for (const Address peer : member.awaits_break) connections_.BreakConnection(peer);
  for (const Address peer : member.awaits_room) {
    if (busy.contains(peer)) {
      cursor_.devices().connections.AwaitRoom(peer);
    } else {
      cursor_.faults().inputs.push_back({HeldInput::Kind::kRoom, {peer}});
    }
  }
  if (!inputs_.empty()) cursor_.QueueFaultStep(cursor_.clock(), FaultStep::kResume);
}

}  // namespace manyways
