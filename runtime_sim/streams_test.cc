// Simulated byte streams under faults.

#include <gtest/gtest.h>

#include <map>
#include <string>

#include "runtime_sim/simulation.h"

namespace manyways {
namespace {

constexpr Address kListener = Address::Member(0);
constexpr Address kDialer = Address::Member(1);

char ByteAt(uint64_t offset) { return static_cast<char>(offset % 253); }

// Both ends write an endless pattern, and check the one that they read. The dialer connects again after any end.
class Talker : public Node {
 public:
  void OnStart() override {
    if (Self() == kListener) ByteStream::Listen(80);
    Every(50ms, [this] {
      if (Self() == kDialer && streams.empty()) streams[ByteStream::Connect(kListener, 80)];
      for (auto& [stream, offsets] : streams) {
        std::string bytes(Random().Below(burst), '\0');
        for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = ByteAt(offsets.written + i);
        if (stream.TryWrite(bytes)) offsets.written += bytes.size();
      }
    });
  }
  void OnStreamOpened(ByteStream stream) override { streams[stream]; }
  void OnStreamBytes(ByteStream stream) override {
    for (const char byte : stream.Take()) ASSERT_EQ(byte, ByteAt(streams[stream].read++));
    read_at = Now();
  }
  void OnStreamEnded(ByteStream stream) override { OnStreamFailed(stream); }
  void OnStreamFailed(ByteStream stream) override {
    last_end = stream.status();
    streams.erase(stream);
    stream.Close();
  }

  struct Offsets {
    uint64_t written = 0;
    uint64_t read = 0;
  };
  std::map<ByteStream, Offsets> streams;
  uint64_t burst = 3000;
  Time read_at;
  StreamStatus last_end{};
};

Simulation Talk(const std::string& scenario) {
  return Simulation(Protocol("talk").AddRole<Talker>("talker"), "nodes: 2 duration: '1h' " + scenario);
}

TEST(SimulatedStreamsTest, NoFaultChangesAByteAndBytesFlowAgainAfterHealing) {
  for (int seed = 1; seed <= 60; ++seed) {
    Simulation sim =
        Talk("random_faults {} heal_at: '20s' streams { idle_timeout: '5s' } seed: " + std::to_string(seed));
    sim.RunFor(45s);
    for (const Address node : {kListener, kDialer}) {
      sim.Act<Talker>(node, [&](Talker& talker) { EXPECT_GT(talker.read_at, Node::Now() - 1s) << seed; });
    }
  }
}

TEST(SimulatedStreamsTest, APausedNodeHoldsItsPeerBackAndThenGetsEverything) {
  Simulation sim = Talk("");
  sim.RunFor(1s);
  sim.Act<Talker>(kDialer, [](Talker& talker) { talker.burst = 100'000; });
  sim.Inject("nodes: 0 lasts: '20s' pause {}");
  sim.RunFor(19s);
  const uint64_t written = sim.Get<Talker>(kDialer).streams.begin()->second.written;
  EXPECT_LT(written, 700'000);
  EXPECT_LE(sim.Get<Talker>(kListener).read_at, Time(1s));
  sim.RunFor(3s);
  EXPECT_GT(sim.Get<Talker>(kListener).streams.begin()->second.read, written);
}

TEST(SimulatedStreamsTest, ANodeWhoseWritesWaitForItsDiskGoesOnReading) {
  Simulation sim = Talk("disk { sync_time: '10s' } streams { buffer_bytes: 5000 }");
  sim.RunFor(1s);
  sim.Act<Talker>(kListener, [](Talker& /*talker*/) { Disk::Append("file", "x"); });
  sim.RunFor(9s);
  EXPECT_GT(sim.Get<Talker>(kListener).read_at, Time(9s));
  EXPECT_LT(sim.Get<Talker>(kDialer).read_at, Time(2s));
  sim.RunFor(2s);
  EXPECT_GT(sim.Get<Talker>(kDialer).read_at, Time(11s));
}

TEST(SimulatedStreamsTest, ADisconnectResetsAndAPartitionTimesOut) {
  Simulation sim = Talk("streams { idle_timeout: '30s' }");
  sim.RunFor(1s);
  sim.Inject("nodes: 0 disconnect {}");
  sim.RunFor(1s);
  EXPECT_EQ(sim.Get<Talker>(kDialer).last_end, StreamStatus::kReset);
  sim.Isolate(kDialer);
  sim.RunFor(29s);
  EXPECT_EQ(sim.Get<Talker>(kListener).streams.size(), 1);
  sim.RunFor(2s);
  EXPECT_EQ(sim.Get<Talker>(kListener).last_end, StreamStatus::kTimedOut);
}

TEST(SimulatedStreamsTest, ACrashSometimesLooksLikeAnOrderlyEnd) {
  Simulation sim = Talk("");
  std::map<StreamStatus, int> ends;
  for (int crash = 0; crash < 20; ++crash) {
    sim.RunFor(1s);
    sim.Restart(kListener);
    sim.RunFor(500ms);
    ++ends[sim.Get<Talker>(kDialer).last_end];
  }
  EXPECT_GT(ends[StreamStatus::kEnded], 0);
  EXPECT_GT(ends[StreamStatus::kReset], 0);
}

}  // namespace
}  // namespace manyways
