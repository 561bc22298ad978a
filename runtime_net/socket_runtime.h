#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <string>
#include <tuple>
#include <vector>

#include "base/stopwatch.h"
#include "runtime_core/node/node_runtime.h"
#include "runtime_core/observing/observer_runner.h"
#include "runtime_core/trace/trace_writer.h"
#include "runtime_net/busy_clock.h"
#include "runtime_net/connection_table.h"
#include "runtime_net/datagram_sockets.h"
#include "runtime_net/disk/node_disks.h"
#include "runtime_net/io/mailbox.h"
#include "runtime_net/local_nodes.h"
#include "runtime_net/local_schedule.h"
#include "runtime_net/net_setup.h"
#include "runtime_net/open_requests.h"
#include "runtime_net/refusal_log.h"
#include "runtime_net/socket_storage.h"
#include "runtime_net/stream_sockets.h"

namespace manyways {

// Runs this process's nodes on one thread, by the real clock.
class SocketRuntime final : LocalNodes, DatagramTransport, ConnectionTransport, AlarmClock, MemberSource, Processor {
 public:
  struct Setup {
    NetSetup net;
    ObserverRunner& observers;
    Mailbox& mailbox;
    NodeDisks& disks;
    // Both are asked at every wake. The second returns a cluster file to put in force, if there is one.
    std::function<bool()> wants_stop;
    std::function<std::optional<Cluster>()> next_cluster;
    TraceWriter* trace = nullptr;
    int64_t clock_origin = 0;         // The wall clock at the run's time zero, in nanoseconds since 1970.
    Stopwatch since_wall_clock = {};  // It started when that clock was read.
    std::optional<Time> supervised_from = std::nullopt;
    uint64_t most_descriptors = UINT64_MAX;
  };

  // `sockets` are those of the process's members, in order.
  SocketRuntime(const Setup& setup, std::vector<MemberSockets> sockets, Arena& arena);
  SocketRuntime(const SocketRuntime&) = delete;
  SocketRuntime& operator=(const SocketRuntime&) = delete;
  ~SocketRuntime();

  // Runs until the scenario's end, a failure or a stop. Returns the time that it reached, if it was cut short.
  std::optional<Time> Run();

  // For jobs in the mailbox: hands a node a host program's request.
  void Ask(uint32_t index, internal::Payload request, Duration timeout, OpenRequests::Done done);
  // For jobs in the mailbox: puts a file from Cluster::ParseAgain() in force, unless the run has ended.
  void Adopt(Cluster cluster);
  // Closes all connections, and ends all requests, also those still in the mailbox. Call it however the run has ended.
  void Dismiss();

  NodeRuntime& node_runtime() { return runtime_; }
  Time Now() const override { return time_; }
  uint32_t nodes_up() const;
  const ConnectionTable& connections() const { return connections_; }
  const StreamSockets& streams() const { return streams_; }

 private:
  // Time, node and timer, which is also their order.
  using PendingAlarm = std::tuple<Time, uint32_t, TimerId>;

  // The ports of the NodeRuntime.
  void Transmit(const Caller& to, uint64_t count, internal::Payload payload) override;
  void SetAlarm(Time time, TimerId id) override;
  bool QueueHasRoom(Address peer, uint64_t held_bytes) override;
  void TransmitReliably(const Caller& to, uint64_t count, internal::Payload payload) override;
  void BreakConnection(Address peer) override { connections_.Break(running_index_, peer); }
  std::optional<std::string> MemberChangesSoFar() override;
  void Spend(Duration time) override;

  // LocalNodes.
  bool BeginTurn() override;
  void EndTurn() override;
  bool IsUp(uint32_t index) const override { return nodes_[index].running; }
  void DeliverMessage(uint32_t index, Address from, bool reliable, const Envelope& envelope,
                      std::string_view message) override;
  void DeliverBroken(uint32_t index, Address peer) override;
  void DeliverRoom(uint32_t index, Address peer) override;
  void DeliverToStream(uint32_t index, const std::function<void(StreamInputs&, NodeState&)>& input) override;
  void NoteStrayConnection(uint32_t member, const Endpoint& from) override;
  void NoteDrop(Drop cause) override { runtime_.context().counters.CountDrop(time_, cause); }
  void NoteRefusal(std::string_view what, const Endpoint& peer, const Refusal& refusal) override;

  // Gives a node an input, at a causal time of `at_least`, and then runs the timers that it has set with no delay.
  template <typename Input>
  void Feed(uint32_t index, Time at_least, Input input);
  NodeState& Enter(uint32_t index, Time at_least = {});
  // Sends a message, with any padding, through the DatagramSockets or the ConnectionTable.
  template <typename Sockets>
  void SendThrough(Sockets& sockets, const Caller& to, uint64_t count, internal::Payload payload);
  Time ReadClock() const;
  Time NextDue() const;
  void RunDue();
  void Apply(const LocalSchedule::Change& change);
  void OnWake();
  // Passes the changes of the AddressBook on to the log, the connections and the nodes.
  void FollowMembers();

  Setup setup_;
  Time end_;
  NodeTable nodes_;
  std::vector<uint64_t> incarnations_;
  SocketStorage storage_;
  StreamSockets streams_;
  NodeRuntime runtime_;
  LocalSchedule local_schedule_;
  std::priority_queue<PendingAlarm, std::vector<PendingAlarm>, std::greater<>> alarms_;
  DatagramSockets datagrams_;
  ConnectionTable connections_;
  OpenRequests requests_;
  RefusalLog refusals_;

  Stopwatch stopwatch_;
  Duration head_start_{};  // Of the causal clock over the nodes' time.
  Time time_;              // Of this turn.
  uint32_t running_index_ = 0;
  Time wake_at_ = Time::max();
  Time work_ends_;                       // When the work that has been declared so far is done.
  std::optional<BusyClock> busy_clock_;  // Only while recording.
  Time cpu_noted_at_;
  Time flushed_at_;
  Time find_hosts_at_;
  bool stopped_ = false;
  std::optional<Time> cut_at_;
  internal::PayloadCopy received_;
};

}  // namespace manyways
