#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <utility>
#include <vector>

#include "runtime_core/node/disk_gate.h"
#include "runtime_core/node/node_runtime.h"
#include "runtime_core/node/probe.h"
#include "runtime_core/observing/run_totals.pb.h"

namespace manyways {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

// One started Probe, on a runtime that only notes what is asked of it. The test supplies every input.
class FakeRuntime : public ::testing::Test,
                    DatagramTransport,
                    ConnectionTransport,
                    StreamTransport,
                    AlarmClock,
                    Storage {
 protected:
  static constexpr Address kPeer = Address::Member(1);

  FakeRuntime() { runtime_.lifecycle().Start(state_, 0); }
  ~FakeRuntime() override { runtime_.lifecycle().DestroyAll(nodes_); }

  void Act(const std::function<void()>& action) { runtime_.lifecycle().Act(state_, action); }
  void Receive(const Caller& from, int32_t value) {
    runtime_.receiver().Receive(state_, {from, 0, 1, internal::Encode(Number{value}).payload()});
  }
  void Ring(std::pair<Time, TimerId> alarm) {
    runtime_.context().SetTime(alarm.first, alarm.first);
    runtime_.timers().Alarm(state_, alarm.first, alarm.second);
  }
  std::vector<std::string>& seen() { return Probe::Of(state_).seen; }
  uint64_t Dropped(const char* cause) const { return runtime_.Totals().dropped().at(cause); }

  Scenario scenario_{Probe::Define(), ScenarioSource{.text = "nodes: 2"}};
  Roster roster_{scenario_};
  Arena arena_;
  NodeTable nodes_{scenario_, false, 1, [](uint32_t index) { return index; }};
  NodeState& state_ = nodes_[0];
  NodeRuntime runtime_{roster_, false, arena_, {*this, *this, *this, *this, *this}};
  DiskGate gate_;
  bool has_room_ = true;
  std::vector<Caller> sent_;
  std::vector<std::pair<Time, TimerId>> alarms_;
  std::vector<uint64_t> syncs_;
  std::vector<std::string> stream_requests_;

 private:
  void Transmit(const Caller& to, uint64_t /*count*/, internal::Payload /*payload*/) override { sent_.push_back(to); }
  void TransmitReliably(const Caller& to, uint64_t count, internal::Payload payload) override {
    Transmit(to, count, payload);
  }
  bool QueueHasRoom(Address /*peer*/, uint64_t /*held_bytes*/) override { return has_room_; }
  void BreakConnection(Address /*peer*/) override {}
  void Listen(uint16_t port) override { stream_requests_.push_back("listen " + std::to_string(port)); }
  void StopListening(uint16_t port) override { stream_requests_.push_back("stop " + std::to_string(port)); }
  void Connect(StreamId /*stream*/, Address /*to*/, uint16_t port, uint64_t /*count*/) override {
    stream_requests_.push_back("connect " + std::to_string(port));
  }
  bool StreamHasRoom(StreamId /*stream*/, uint64_t /*held_bytes*/) override { return has_room_; }
  void Write(StreamId /*stream*/, std::string_view bytes, uint64_t /*count*/) override {
    stream_requests_.emplace_back(bytes);
  }
  void NoteTaken(StreamId /*stream*/, uint64_t /*bytes*/) override {}
  void CloseForWriting(StreamId /*stream*/, uint64_t /*count*/) override { stream_requests_.emplace_back("end"); }
  void Close(StreamId /*stream*/, bool resets, uint64_t /*count*/) override {
    stream_requests_.emplace_back(resets ? "reset" : "close");
  }
  void SetAlarm(Time time, TimerId id) override { alarms_.emplace_back(time, id); }
  std::optional<std::string> Read(std::string_view /*file*/, uint64_t /*offset*/, uint64_t /*length*/) override {
    return "stored";
  }
  std::vector<FileInfo> List() override { return {}; }
  void Write(const internal::DiskWrite& /*write*/) override {}
  void Sync(uint64_t sync) override { syncs_.push_back(sync); }
  DiskGate& gate() override { return gate_; }
};

}  // namespace manyways
