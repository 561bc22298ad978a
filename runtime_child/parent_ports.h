#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "api/internal/metric_registry.h"
#include "base/message_pipe.h"
#include "runtime_child/child_protocol.pb.h"
#include "runtime_core/node/disk_gate.h"
#include "runtime_core/node/ports.h"
#include "runtime_core/node/run_counters.h"

namespace manyways {

// The ports of a child's nodes. What a node does becomes an effect in the reply to the parent, and what it asks is
// asked of the parent.
class ParentPorts final : public CountListener,
                          DatagramTransport,
                          ConnectionTransport,
                          StreamTransport,
                          AlarmClock,
                          Storage,
                          EntropySource,
                          FaultPointSource,
                          MemberSource,
                          Processor,
                          ActivityListener {
 public:
  // `reply` collects the effects. Both must outlive this object.
  ParentPorts(MessagePipe& pipe, child_protocol::Reply& reply) : pipe_(pipe), reply_(reply) {}

  Ports PortsFor(const child_protocol::Run& run);
  // Call it before a node runs. `request` must last until the node has run.
  void Begin(const child_protocol::Request& request) {
    member_ = request.member();
    forecast_ = request.input().forecasts_points() ? &request.input() : nullptr;
  }
  DiskGate& gate() override { return gates_[member_]; }

 private:
  using Effect = child_protocol::Effect;

  void Transmit(const Caller& to, uint64_t count, internal::Payload payload) override;
  void TransmitReliably(const Caller& to, uint64_t count, internal::Payload payload) override {
    Transmit(to, count, payload);
  }
  void BreakConnection(Address peer) override { reply_.add_effects()->set_break_connection(peer.bits()); }
  // Each outcome names the next timer instead.
  void SetAlarm(Time /*time*/, TimerId /*id*/) override {}

  void Listen(uint16_t port) override { AddStreamAction(Effect::Stream::LISTEN, {}, 0).set_port(port); }
  void StopListening(uint16_t port) override { AddStreamAction(Effect::Stream::STOP_LISTENING, {}, 0).set_port(port); }
  void Connect(StreamId stream, Address to, uint16_t port, uint64_t count) override;
  void Write(StreamId stream, std::string_view bytes, uint64_t count) override {
    AddStreamAction(Effect::Stream::WRITE, stream, count).mutable_bytes()->assign(bytes);
  }
  void NoteTaken(StreamId stream, uint64_t bytes) override { AddStreamAction(Effect::Stream::TAKE, stream, bytes); }
  void CloseForWriting(StreamId stream, uint64_t count) override {
    AddStreamAction(Effect::Stream::END, stream, count);
  }
  void Close(StreamId stream, bool resets, uint64_t count) override {
    AddStreamAction(resets ? Effect::Stream::RESET : Effect::Stream::CLOSE, stream, count);
  }
  Effect::Stream& AddStreamAction(Effect::Stream::Action action, StreamId stream, uint64_t count);

  void Write(const internal::DiskWrite& write) override;
  void Sync(uint64_t sync) override { reply_.add_effects()->set_sync(sync); }
  void Spend(Duration time) override { reply_.add_effects()->set_cpu_time(time.count()); }

  // The parent learns of sends from OnMessage(), and of facts from the trace's records.
  void OnSend(uint32_t /*type*/, uint64_t /*bytes*/) override {}
  void OnPublish(internal::Payload /*fact*/) override {}
  void OnReceive(uint32_t type, uint64_t bytes) override;
  void OnMessage(uint32_t type, uint64_t bytes) override;
  void OnDrop(Drop cause) override { reply_.add_effects()->set_dropped(kDropNames[static_cast<size_t>(cause)]); }
  void OnMetric(uint32_t metric, int64_t value) override;

  bool QueueHasRoom(Address peer, uint64_t held_bytes) override;
  bool StreamHasRoom(StreamId stream, uint64_t held_bytes) override;
  bool PointStrikes(uint32_t point) override;
  std::optional<std::string> Read(std::string_view file, uint64_t offset, uint64_t length) override;
  std::vector<FileInfo> List() override;
  std::string DrawSecureBytes(size_t count) override;
  std::optional<std::string> MemberChangesSoFar() override;
  std::optional<std::string> AskForBytes();
  // Sends the reply, which has a question. It ends the process if the parent is gone.
  child_protocol::Answer Ask();

  MessagePipe& pipe_;
  child_protocol::Reply& reply_;
  uint32_t member_ = 0;
  const child_protocol::Input* forecast_ = nullptr;  // Null once it is used.
  std::unordered_map<uint32_t, DiskGate> gates_;     // By member.
  std::vector<internal::MetricSpec> metrics_;
};

}  // namespace manyways
