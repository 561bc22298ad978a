#include "runtime_net/socket_runtime.h"

#include <fmt/format.h>
#include <fmt/ostream.h>
#include <pthread.h>

#include <algorithm>
#include <csignal>
#include <thread>
#include <utility>

#include "base/entropy.h"
#include "runtime_core/observing/logging.h"

namespace manyways {
namespace {

// How soon a signal is noticed when nothing else happens.
constexpr Duration kLongestSleep = 100ms;
// How much of the trace a loss of power can take. A process's death takes none.
constexpr Duration kFlushEvery = 1s;
// Every timer wakes the loop, which is too often to go through all hosts.
constexpr Duration kFindHostsEvery = 50ms;
// How often a trace gets the thread's CPU time, from which the costs of messages can be fitted.
constexpr Duration kNoteCpuEvery = 50ms;

// A peer that hangs up must not kill the process. The mask is this thread's, so a host program's handling stays.
void BlockSigpipe() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

class SystemEntropy final : public EntropySource {
 public:
  std::string DrawSecureBytes(size_t count) override {
    std::string bytes(count, '\0');
    FillWithSecureBytes({reinterpret_cast<uint8_t*>(bytes.data()), count});
    return bytes;
  }
};

constinit SystemEntropy system_entropy;

}  // namespace

SocketRuntime::SocketRuntime(const Setup& setup, std::vector<MemberSockets> sockets, Arena& arena)
    : setup_(setup),
      end_(setup.net.roster.scenario().end()),
      nodes_(setup.net.roster.scenario(), setup.net.uses_codec(), static_cast<uint32_t>(sockets.size()),
             [&](uint32_t index) { return setup.net.MemberAt(index); }),
      incarnations_(nodes_.size()),
      storage_(setup.disks, nodes_, runtime_),
      streams_(setup.net, *this, nodes_, runtime_, setup.most_descriptors),
      runtime_(setup.net.roster, setup.net.uses_codec(), arena,
               {.datagrams = *this,
                .connections = *this,
                .streams = streams_,
                .alarms = *this,
                .storage = storage_,
                .entropy = &system_entropy,
                .knows_true_time = false,
                .members = this,
                .processor = this}),
      local_schedule_(setup.net.roster.scenario(), setup.net.cluster.own_members(), setup.supervised_from),
      datagrams_(setup.net, *this),
      connections_(setup.net, *this, setup.most_descriptors) {
  runtime_.RecordTo(setup.trace);
  for (uint32_t index = 0; index < nodes_.size(); ++index) {
    datagrams_.Add(index, std::move(sockets[index].datagrams));
    connections_.Listen(index, std::move(sockets[index].listener));
  }
}

SocketRuntime::~SocketRuntime() { runtime_.lifecycle().DestroyAll(nodes_); }

std::optional<Time> SocketRuntime::Run() {
  BlockSigpipe();
  if (setup_.trace != nullptr) busy_clock_.emplace();
  stopwatch_ = {};
  // Opening the trace takes no time of the nodes', but other hosts would take that for a clock that is slow.
  if (!setup_.net.cluster.IsWhole()) head_start_ = setup_.since_wall_clock.elapsed();
  datagrams_.GreetHosts();
  setup_.net.driver.WakeAfter(Duration::zero());
  setup_.net.driver.Run([this] { OnWake(); });
  datagrams_.GiveUp();
  if (storage_.error()) std::rethrow_exception(storage_.error());
  if (streams_.error()) std::rethrow_exception(streams_.error());
  setup_.disks.Seal();
  return cut_at_;
}

// The loop.

void SocketRuntime::OnWake() {
  wake_at_ = Time::max();
  if (!BeginTurn()) return;
  for (const Mailbox::Job& job : setup_.mailbox.Take()) job();
  if (std::optional<Cluster> cluster = setup_.next_cluster()) Adopt(*std::move(cluster));
  if (time_ >= find_hosts_at_) {
    find_hosts_at_ = time_ + kFindHostsEvery;
    setup_.net.hosts.Advance(time_);
    datagrams_.Advance();
    FollowMembers();
  }
  if (setup_.wants_stop()) cut_at_ = time_;
  if (setup_.trace != nullptr) setup_.trace->NoteAlive(time_);
  if (setup_.trace != nullptr && time_ - flushed_at_ >= kFlushEvery) {
    setup_.trace->Flush();
    flushed_at_ = time_;
  }
  EndTurn();
}

bool SocketRuntime::BeginTurn() {
  if (stopped_) return false;
  time_ = ReadClock();
  if (busy_clock_ && time_ - cpu_noted_at_ >= kNoteCpuEvery) {
    cpu_noted_at_ = time_;
    runtime_.context().recorder.NoteCpuTime(busy_clock_->Read());
  }
  // As in a simulation, timers come before the messages of their instant.
  RunDue();
  return true;
}

void SocketRuntime::EndTurn() {
  if (setup_.disks.wants_advance()) {
    storage_.Advance([this](uint32_t index, uint64_t sync) {
      Feed(index, {}, [&](NodeState& state) { runtime_.disk().Synced(state, sync); });
    });
  }
  connections_.Advance();
  streams_.Advance();
  if (requests_.next_due() <= time_) requests_.Advance(time_);
  if (!runtime_.context().journal.empty()) setup_.observers.Drain(runtime_.context().journal);

  if (runtime_.context().failure() || setup_.observers.failed() || storage_.error()) cut_at_ = time_;
  if (cut_at_ || time_ == end_) {
    stopped_ = true;
    return setup_.net.driver.Stop();
  }
  const Time wanted = std::min({NextDue(), connections_.next_due(), streams_.next_due(), requests_.next_due(), end_,
                                setup_.disks.wants_advance() ? time_ : time_ + kLongestSleep});
  if (wanted >= wake_at_) return;
  wake_at_ = wanted;
  setup_.net.driver.WakeAfter(std::max(wanted - ReadClock(), Duration::zero()));
}

Time SocketRuntime::ReadClock() const {
  return std::min(setup_.supervised_from.value_or(Time()) + stopwatch_.elapsed(), end_);
}

Time SocketRuntime::NextDue() const {
  return std::min(local_schedule_.next_time(), alarms_.empty() ? Time::max() : std::get<Time>(alarms_.top()));
}

void SocketRuntime::RunDue() {
  // Work moves the time on. Timers that fall due through it wait for the next turn, so that the sockets get theirs.
  const Time last = time_;
  for (Time due = NextDue(); due <= last && !runtime_.context().failure(); due = NextDue()) {
    if (due != local_schedule_.next_time()) {
      const auto [alarm_time, index, id] = alarms_.top();
      alarms_.pop();
      runtime_.timers().Alarm(Enter(index), alarm_time, id);
    } else if (const std::optional<LocalSchedule::Change> change = local_schedule_.Pop()) {
      Apply(*change);
    }
  }
}

void SocketRuntime::Apply(const LocalSchedule::Change& change) {
  if (change.start) {
    // A counter would start again with the process, and the new life would repeat an old one's random draws.
    incarnations_[change.index] = SystemRandomBits();
    return runtime_.lifecycle().Start(Enter(change.index), incarnations_[change.index]);
  }
  runtime_.lifecycle().Crash(Enter(change.index));
  connections_.Crash(change.index);
  streams_.Crash(change.index);
  storage_.Crash(change.index);
}

// Inputs.

// The causal clock is a hybrid logical one: it follows real time, but passes every clock that it has heard of, and
// moves on with every input.
NodeState& SocketRuntime::Enter(uint32_t index, Time at_least) {
  time_ = std::max(time_, work_ends_);
  runtime_.context().SetTime(time_, std::max({time_ + head_start_, runtime_.context().clock() + 1ns, at_least}));
  running_index_ = index;
  return nodes_[index];
}

template <typename Input>
void SocketRuntime::Feed(uint32_t index, Time at_least, Input input) {
  if (runtime_.context().failure()) return;
  input(Enter(index, at_least));
  RunDue();
}

void SocketRuntime::DeliverMessage(uint32_t index, Address from, bool reliable, const Envelope& envelope,
                                   std::string_view message) {
  setup_.net.hosts.NoteHeard(from);
  // Only the node's own streams may bring these.
  if (IsStreamMessage(envelope.type)) return NoteDrop(Drop::kUnknownType);
  if (!envelope.Unpad(message)) return NoteDrop(Drop::kMalformed);
  // An outsider has no trace to be ordered against, and no say in our clock.
  const Time sent_at = from.is_member() ? Time(Duration(envelope.clock - setup_.clock_origin)) : Time();
  received_.Assign(envelope.type, message);
  const Arrival arrival{{from, envelope.delivery_alone(), reliable, envelope.call},
                        envelope.incarnation,
                        envelope.count,
                        received_.payload()};
  Feed(index, sent_at + 1ns, [&](NodeState& state) { runtime_.receiver().Receive(state, arrival); });
  if (message.size() > 1 << 20) static_cast<void>(std::exchange(received_, {}));
}

void SocketRuntime::DeliverBroken(uint32_t index, Address peer) {
  Feed(index, {}, [&](NodeState& state) { runtime_.connections().Broken(state, peer); });
}

void SocketRuntime::DeliverRoom(uint32_t index, Address peer) {
  Feed(index, {}, [&](NodeState& state) { runtime_.connections().OfferRoom(state, peer); });
}

void SocketRuntime::DeliverToStream(uint32_t index, const std::function<void(StreamInputs&, NodeState&)>& input) {
  Feed(index, {}, [&](NodeState& state) { input(runtime_.stream_inputs(), state); });
}

void SocketRuntime::NoteRefusal(std::string_view what, const Endpoint& peer, const Refusal& refusal) {
  runtime_.context().CountDrop(refusal.cause);
  refusals_.Note(time_, what, peer, refusal);
}

void SocketRuntime::Ask(uint32_t index, internal::Payload request, Duration timeout, OpenRequests::Done done) {
  if (stopped_ || !IsUp(index)) return done(std::nullopt);
  const uint64_t call = requests_.Add(time_ + std::min(timeout, end_ - time_), std::move(done));
  Feed(index, {}, [&](NodeState& state) {
    runtime_.receiver().Receive(state, {{Address::Host(), Delivery::kRequest, true, call}, 0, call, request});
  });
}

void SocketRuntime::Dismiss() {
  stopped_ = true;
  connections_.CloseAll();
  for (uint32_t index = 0; index < nodes_.size(); ++index) streams_.Crash(index);
  setup_.mailbox.Close();
  for (const Mailbox::Job& job : setup_.mailbox.Take()) job();
  requests_.Advance(Time::max());
}

void SocketRuntime::Adopt(Cluster cluster) {
  if (stopped_) return;
  setup_.net.hosts.Adopt(std::move(cluster));
  datagrams_.NoteNewFile();
  FollowMembers();
  WriteLogLine(Severity::kInfo, fmt::format("read the cluster file again: {} hosts, {} members",
                                            setup_.net.hosts.cluster().hosts.size(), setup_.net.addresses.size()));
}

void SocketRuntime::FollowMembers() {
  const std::optional<MembersChanged> change = setup_.net.addresses.TakeChange();
  if (!change) return;
  for (const MembersChanged::Member& member : change->members()) {
    const Endpoint endpoint = EndpointOf(member);
    const std::string place = endpoint != Endpoint()     ? fmt::format("is at {}", fmt::streamed(endpoint))
                              : member.part() != kNoHost ? "has no address yet"
                                                         : "has no host";
    WriteLogLine(Severity::kInfo, fmt::format("member {} {}", member.number(), place));
    connections_.NoteMoved(Address::Member(member.number()));
  }
  const internal::PayloadCopy copy(kWireNumber<MembersChanged>, change->SerializeAsString());
  for (uint32_t index = 0; index < nodes_.size(); ++index) {
    if (!IsUp(index)) continue;
    Feed(index, {},
         [&](NodeState& state) { runtime_.receiver().Receive(state, {kFromRuntime, 0, 0, copy.payload()}); });
  }
}

std::optional<std::string> SocketRuntime::MemberChangesSoFar() {
  const std::optional<MembersChanged> changes = setup_.net.addresses.AllChanges();
  return changes ? std::optional(changes->SerializeAsString()) : std::nullopt;
}

void SocketRuntime::NoteStrayConnection(uint32_t member, const Endpoint& from) {
  setup_.net.keys != nullptr ? datagrams_.NoteConnection(member, from) : setup_.net.hosts.Doubt();
}

uint32_t SocketRuntime::nodes_up() const {
  uint32_t up = 0;
  for (uint32_t index = 0; index < nodes_.size(); ++index) up += IsUp(index) ? 1 : 0;
  return up;
}

// What the running node does.

template <typename Sockets>
void SocketRuntime::SendThrough(Sockets& sockets, const Caller& to, uint64_t count, internal::Payload payload) {
  setup_.net.hosts.NoteSent(to);
  Envelope envelope{.delivery = to.delivery,
                    .protocol = setup_.net.protocol,
                    .type = payload.type,
                    .incarnation = incarnations_[running_index_],
                    .count = count,
                    .call = to.call,
                    .clock = setup_.clock_origin + runtime_.context().clock().time_since_epoch().count()};
  const uint64_t padding = runtime_.context().protocol().PaddingOf(payload);
  if (padding == 0) return sockets.Send(running_index_, to, envelope, payload.view());
  const std::string padded = envelope.Pad(payload.view(), padding);
  sockets.Send(running_index_, to, envelope, padded);
}

void SocketRuntime::Transmit(const Caller& to, uint64_t count, internal::Payload payload) {
  SendThrough(datagrams_, to, count, payload);
}

// Time that the turn has really taken counts towards the work. The thread sleeps for the rest, as it would compute.
void SocketRuntime::Spend(Duration time) {
  work_ends_ = std::max(work_ends_, time_);
  work_ends_ += std::min(time, end_ - work_ends_);
  std::this_thread::sleep_for(work_ends_ - ReadClock());
}

void SocketRuntime::SetAlarm(Time time, TimerId id) {
  if (time <= end_) alarms_.emplace(time, running_index_, id);
}

bool SocketRuntime::QueueHasRoom(Address peer, uint64_t held_bytes) {
  return connections_.HasRoom(running_index_, peer, held_bytes);
}

void SocketRuntime::TransmitReliably(const Caller& to, uint64_t count, internal::Payload payload) {
  if (to.address != Address::Host() || to.delivery != Delivery::kReply) {
    SendThrough(connections_, to, count, payload);
  } else if (!requests_.Answer(to.call, payload)) {
    runtime_.context().CountDrop(Drop::kLateReply);
  }
}

}  // namespace manyways
