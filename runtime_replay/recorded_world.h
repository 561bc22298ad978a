#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>

#include "analysis/timeline/entry.h"
#include "runtime_core/node/disk_gate.h"
#include "runtime_core/node/node_table.h"
#include "runtime_core/node/ports.h"
#include "runtime_replay/replay_listener.h"

namespace manyways {

// Stands in for the network, the clock and the disks in a replay. A handler's sends and writes go only to the listener,
// and its queries, such as disk reads, are answered from the trace.
class RecordedWorld final : DatagramTransport,
                            ConnectionTransport,
                            StreamTransport,
                            AlarmClock,
                            Storage,
                            EntropySource,
                            FaultPointSource,
                            MemberSource {
 public:
  // `listener` may be null.
  explicit RecordedWorld(ReplayListener* listener) : listener_(listener) {}

  Ports ports(bool was_simulated) {
    return {*this, *this, *this, *this, *this, this, this, nullptr, was_simulated, this};
  }

  // Call it before the handler of an event runs, or a checkpoint is restored.
  void Begin(const TraceEntry& entry, NodeState& state);
  // Returns whether the recorded handler made a query that the replayed handler has not made.
  bool has_unused_answers() const { return !values_.empty(); }
  // Returns null if the member has not used its disk in its current life.
  const DiskGate* GateOf(uint32_t member) const;
  void ResetGate(uint32_t member) { gates_.erase(member); }

 private:
  void Transmit(const Caller& to, uint64_t count, internal::Payload payload) override;
  void TransmitReliably(const Caller& to, uint64_t count, internal::Payload payload) override {
    Transmit(to, count, payload);
  }
  void SetAlarm(Time /*time*/, TimerId /*id*/) override {}
  void BreakConnection(Address peer) override;
  void Listen(uint16_t /*port*/) override {}
  void StopListening(uint16_t /*port*/) override {}
  void Connect(StreamId /*stream*/, Address /*to*/, uint16_t /*port*/, uint64_t /*count*/) override {}
  void Write(StreamId /*stream*/, std::string_view /*bytes*/, uint64_t /*count*/) override {}
  void NoteTaken(StreamId /*stream*/, uint64_t /*bytes*/) override {}
  void CloseForWriting(StreamId /*stream*/, uint64_t /*count*/) override {}
  void Close(StreamId /*stream*/, bool /*resets*/, uint64_t /*count*/) override {}
  void Write(const internal::DiskWrite& write) override;
  void Sync(uint64_t sync) override;
  DiskGate& gate() override { return gates_[state_->member]; }

  bool QueueHasRoom(Address peer, uint64_t held_bytes) override;
  bool StreamHasRoom(StreamId /*stream*/, uint64_t /*held_bytes*/) override {
    return !Answer(TraceRecord::Question::kHasRoom);
  }
  std::optional<std::string> Read(std::string_view file, uint64_t offset, uint64_t length) override;
  std::vector<FileInfo> List() override;
  std::string DrawSecureBytes(size_t count) override;
  bool PointStrikes(uint32_t /*point*/) override { return Answer(TraceRecord::Question::kFaultPoint).has_value(); }
  std::optional<std::string> MemberChangesSoFar() override;
  // Returns the recorded answer to the handler's next query, or nothing if that query got the default answer.
  std::optional<std::string> Answer(TraceRecord::Question question);

  ReplayListener* listener_;
  std::unordered_map<uint32_t, DiskGate> gates_;  // By member.
  NodeState* state_ = nullptr;
  std::span<const TraceEntry::Value> values_;  // The current event's answers that have not been asked for yet.
  uint64_t questions_ = 0;
  uint64_t fault_points_ = 0;
  bool is_unfinished_ = false;  // The trace ends within the current event.
};

}  // namespace manyways
