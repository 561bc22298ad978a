// Raft with disks that lose data, and with servers that never heal.

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "protocols/raft/server.h"
#include "runtime_sim/simulation.h"

namespace raft {
namespace {

using namespace std::chrono_literals;
using manyways::Completion;
using manyways::Invocation;
using manyways::Simulation;

class ThreeServers : public Simulation {
 public:
  explicit ThreeServers(const std::string& params)
      : Simulation(manyways::DefineProtocol(),
                   "nodes: 4 roles { name: 'server' count: 3 } roles { name: 'client' } params { " + params + " }") {
    RunFor(2s);
    while (!Get<Server>(Address::Member(leader_)).leads()) ++leader_;
  }

  // Server 0 is the first leader.
  std::string Number(uint32_t server) const { return std::to_string((leader_ + server) % 3); }
  void Strike(uint32_t server, const std::string& fault) { Inject("nodes: " + Number(server) + ' ' + fault); }
  manyways::Result<Completion> Operate(Invocation::Function function, const std::string& value = "") {
    Invocation operation;
    operation.set_function(function);
    operation.set_key("x");
    operation.set_value(value);
    return Ask<Completion>(Address::Member(3), operation, 10s);
  }
  bool HasLogged(const std::string& text) const {
    return std::ranges::any_of(LogLines(), [&](const std::string& line) { return line.find(text) != line.npos; });
  }

 private:
  uint32_t leader_ = 0;
};

// Only the leader and server 1 get a write. Server 1 then loses its disk, while the leader is away for a time.
void LoseOneOfTwoCopies(ThreeServers& sim) {
  sim.Strike(2, "partition {} lasts: 20s");
  ASSERT_TRUE(sim.Operate(Invocation::WRITE, "kept"));
  sim.Strike(0, "crash {} lasts: 25s");
  sim.Strike(1, "wipe_disk {} lasts: 10ms");
  sim.RunFor(30s);
}

TEST(LastingFaultsTest, AWipedServerLosesACommittedWriteUnlessDisksAreRemembered) {
  ThreeServers careless("");
  LoseOneOfTwoCopies(careless);
  EXPECT_FALSE(careless.Holds("no_committed_entry_lost"));

  ThreeServers careful("remember_disks: true");
  LoseOneOfTwoCopies(careful);
  EXPECT_EQ(careful.Operate(Invocation::READ).value_or(Completion()).value(), "kept");
  EXPECT_TRUE(careful.Holds("no_committed_entry_lost"));
  EXPECT_TRUE(careful.HasLogged("has lost its disk"));
}

TEST(LastingFaultsTest, AServerWithADamagedLogStaysDownAndTheOthersGoOn) {
  ThreeServers sim("");
  ASSERT_TRUE(sim.Operate(Invocation::WRITE, "kept"));
  sim.Strike(0, "damage_disk { file: 'log' }");
  sim.Strike(0, "crash {} lasts: 10ms");
  sim.RunFor(1s);
  EXPECT_TRUE(sim.HasLogged("cannot start: its file \"log\" is damaged"));
  EXPECT_EQ(sim.Operate(Invocation::READ).value_or(Completion()).value(), "kept");
}

TEST(LastingFaultsTest, RelayingGetsPastALeaderThatIsSlowOrOutOfReach) {
  for (const std::string fault : {"partition {} peers: 3", "delay { by: 50ms }"}) {
    ThreeServers direct("");
    direct.Strike(0, fault);
    EXPECT_FALSE(direct.Operate(Invocation::WRITE, "1")) << fault;

    ThreeServers relaying("relay_after: '500ms'");
    relaying.Strike(0, fault);
    EXPECT_TRUE(relaying.Operate(Invocation::WRITE, "1")) << fault;
  }
}

// The leader, #3, commits fewer entries a second than the clients make attempts.
TEST(LastingFaultsTest, RetriesDoNotSwampASlowLeader) {
  Simulation sim(manyways::DefineProtocol(), R"(
      nodes: 10 duration: "16.2s" seed: 427 heal_at: "1.2s"
      roles { name: "server" count: 5 }
      roles { name: "client" }
      network { uniform { min: "1ms" max: "10ms" } }
      connections { timeout: "1s" }
      stay_broken { nodes: [0, 3] }
      params { entries_per_snapshot: 200 operation_every: "66ms" relay_after: "500ms" }
      faults { point { name: "early_snapshot" share: 0.5 } }
      faults { point { name: "small_batch" share: 0.5 } }
      faults { lasts: "180us" when { publishes: "raft.Logged" nodes: [0, 1, 4] count: 4 each_time: true } crash {} }
      faults { at: "50ms" lasts: "210ms" when { publishes: "raft.Leads" until: "950ms" } partition {} }
      faults { at: "150ms" lasts: "43ms" nodes: 9 pause {} }
      faults { at: "1.125s" nodes: 3 delay { by: "150ms" } })");
  sim.RunFor(10s);
  EXPECT_TRUE(sim.Get<Server>(Address::Member(3)).leads());
  EXPECT_TRUE(sim.Finish().properties.at("progress").held);
}

TEST(LastingFaultsTest, AShortSweepKeepsSafetyAndProgress) {
  for (const std::string name : {"disks", "damaged_disks", "broken_minority"}) {
    for (int seed = 1; seed <= 20; ++seed) {
      Simulation sim = Simulation::FromFile(manyways::DefineProtocol(), "protocols/raft/scenarios/" + name + ".txtpb",
                                            "seed=" + std::to_string(seed));
      const manyways::Summary summary = sim.Finish();
      for (const char* property :
           {"one_leader_a_term", "logs_match", "no_committed_entry_lost", "linearizable", "progress"}) {
        EXPECT_TRUE(summary.properties.at(property).held) << property << " in seed " << seed << " of " << name;
      }
    }
  }
}

}  // namespace
}  // namespace raft
