#include <gtest/gtest.h>

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "protocols/raft/facts.h"
#include "protocols/raft/resp.h"
#include "protocols/raft/server.h"
#include "protocols/raft/test_terminal.h"
#include "runtime_sim/simulation.h"

namespace raft {
namespace {

using namespace std::chrono_literals;
using manyways::ByteStream;
using manyways::Simulation;
using std::to_string;
using Voters = std::vector<uint32_t>;

constexpr std::string_view kOk = "+OK\r\n";

// Six servers, of which 0, 1 and 2 vote at first, and 0 leads.
class MembershipTest : public testing::Test {
 protected:
  static constexpr uint32_t kServerCount = 6;
  static constexpr Address kConsole = Address::Member(kServerCount);

  void Build(const std::string& overrides = "") {
    sim_ = Simulation(manyways::DefineProtocol().AddRole<Terminal>("terminal"),
                      "nodes: 7 duration: '1h' roles { name: 'server' count: 6 } roles { name: 'terminal' } "
                      "params { redis_port: 6380 voters: 3 } connections { timeout: '2s' } network { constant: '2ms' }",
                      overrides);
    sim_.RunFor(0s);
  }

  void Start(const std::string& overrides = "") {
    Build(overrides);
    sim_.RunFor(3s);
    ASSERT_EQ(Ask(0, "RAFT TRANSFER 0"), kOk);
    sim_.RunFor(100ms);
  }

  void TearDown() override {
    for (const char* const property : {"one_leader_a_term", "logs_match", "no_committed_entry_lost"}) {
      EXPECT_TRUE(sim_.Holds(property)) << property;
    }
  }

  void Type(uint32_t server, const std::string& line) {
    sim_.Act<Terminal>(kConsole, [&](Terminal& /*terminal*/) {
      const ByteStream stream = ByteStream::Connect(Address::Member(server), static_cast<uint16_t>(6380 + server));
      EXPECT_TRUE(stream.TryWrite(line + '\n'));
    });
  }

  std::string NextReply() {
    EXPECT_TRUE(sim_.RunUntil([&] { return !sim_.Get<Terminal>(kConsole).screen.empty(); }, 1min));
    sim_.RunFor(1ms);
    std::string screen;
    sim_.Act<Terminal>(kConsole, [&](Terminal& terminal) { screen = std::exchange(terminal.screen, {}); });
    return screen;
  }

  std::string Ask(uint32_t server, const std::string& line) {
    Type(server, line);
    return NextReply();
  }

  const Server& At(uint32_t server) const { return sim_.Get<Server>(Address::Member(server)); }

  Voters VotersAt(uint32_t server) const {
    return {At(server).configuration().voters().begin(), At(server).configuration().voters().end()};
  }

  void Crash(uint32_t server) { sim_.Crash(Address::Member(server)); }
  void Restart(uint32_t server) { sim_.Restart(Address::Member(server)); }

  void Wipe(uint32_t server) {
    sim_.Act<Server>(Address::Member(server), [](Server& /*server*/) {
      for (const manyways::FileInfo& file : manyways::Disk::List()) manyways::Disk::Remove(file.name);
    });
    sim_.RunFor(2ms);
    Restart(server);
  }

  // The terminal still reaches all servers.
  void CutOff(uint32_t server) {
    sim_.Inject("nodes: " + to_string(server) + " peers: [0, 1, 2, 3, 4, 5] partition {}");
  }

  void Replace(uint32_t old_server, uint32_t new_server) {
    ASSERT_EQ(Ask(old_server, "RAFT ADD " + to_string(new_server)), kOk);
    ASSERT_EQ(Ask(old_server, "RAFT REMOVE " + to_string(old_server)), kOk);
  }

  Simulation sim_{manyways::DefineProtocol()};
};

TEST_F(MembershipTest, EveryServerIsReplacedAndStoppedAtOnce) {
  Start();
  for (uint32_t server = 0; server < 3; ++server) {
    ASSERT_EQ(Ask(server, "INCR n"), resp::Integer(server + 1));
    Replace(server, server + 3);
    Crash(server);
  }
  EXPECT_EQ(Ask(3, "RAFT MEMBERS"), "*3\r\n:3\r\n:4\r\n:5\r\n");
  EXPECT_EQ(Ask(4, "GET n"), resp::BulkString("3"));
  EXPECT_TRUE(sim_.Holds("membership_exercised"));
}

TEST_F(MembershipTest, ALeaderThatIsRemovedHandsOverWithoutAnElectionTimeout) {
  Start();
  ASSERT_EQ(Ask(1, "RAFT REMOVE 0"), kOk);
  EXPECT_TRUE(sim_.RunUntil([&] { return At(1).leads() || At(2).leads(); }, 50ms));
  EXPECT_FALSE(At(0).leads());
  EXPECT_FALSE(sim_.Holds("membership_exercised")) << "nobody has been added";
}

TEST_F(MembershipTest, AClusterShrinksToOneServerAndGrowsAgain) {
  Start();
  ASSERT_EQ(Ask(0, "RAFT REMOVE 1"), kOk);
  ASSERT_EQ(Ask(0, "RAFT REMOVE 0"), kOk);
  EXPECT_EQ(Ask(0, "RAFT REMOVE 2"), "-ERR server 2 is the last voter\r\n");
  ASSERT_EQ(Ask(2, "SET x 1"), kOk);
  ASSERT_EQ(Ask(0, "RAFT ADD 0"), kOk);
  EXPECT_EQ(Ask(0, "GET x"), resp::BulkString("1"));
}

TEST_F(MembershipTest, TheLeaderRefusesWhatMakesNoSense) {
  Start();
  EXPECT_EQ(Ask(1, "RAFT ADD 6"), "-ERR 6 is not a server; the leader knows 0 to 5\r\n");
  EXPECT_EQ(Ask(1, "RAFT ADD 2"), "-ERR server 2 is already a member\r\n");
  EXPECT_EQ(Ask(1, "RAFT REMOVE 3"), "-ERR server 3 is not a member\r\n");
  EXPECT_EQ(Ask(1, "RAFT TRANSFER 3"), "-ERR server 3 is not a member\r\n");
  Crash(2);
  sim_.RunFor(1s);
  EXPECT_EQ(Ask(1, "RAFT TRANSFER 2"), "-ERR server 2 does not answer the leader\r\n");
  EXPECT_TRUE(Ask(1, "RAFT REMOVE 1").starts_with("-ERR server 1 is needed for a quorum"));
  EXPECT_EQ(Ask(1, "RAFT REMOVE 2"), kOk);
}

TEST_F(MembershipTest, ANewLeaderDoesNotCountOnTheDeadOne) {
  Start();
  Crash(0);
  EXPECT_TRUE(Ask(1, "RAFT REMOVE 2").starts_with("-ERR server 2 is needed for a quorum"));
  EXPECT_EQ(Ask(1, "SET still alive"), kOk);
}

TEST_F(MembershipTest, ALearnerThatIsDownCostsNoQuorumAndIsGivenUp) {
  Start();
  Crash(2);
  Crash(3);
  Type(1, "RAFT ADD 3");
  sim_.RunFor(1s);
  EXPECT_EQ(Ask(1, "SET x 1"), kOk);
  EXPECT_EQ(Ask(1, "RAFT ADD 4"), "-ERR another change is in progress: RAFT ADD 3\r\n");
  EXPECT_EQ(Ask(1, "RAFT MEMBERS"), "*3\r\n:0\r\n:1\r\n:2\r\n");
  EXPECT_NE(Ask(0, "INFO").find("learner:3"), std::string::npos);
  EXPECT_TRUE(NextReply().starts_with("-ERR server 3 was not added, because it is not catching up"));
  Restart(3);
  sim_.RunFor(3s);
  EXPECT_EQ(VotersAt(0), (Voters{0, 1, 2}));
  EXPECT_EQ(Ask(1, "RAFT ADD 3"), kOk);
}

TEST_F(MembershipTest, ALearnerThatStaysBehindIsGivenUp) {
  Start();
  sim_.Inject("nodes: 3 slow_disk { sync_time: '400ms' }");
  Type(1, "RAFT ADD 3");
  std::string replies;
  for (int write = 0; write < 1000 && replies.find('-') == std::string::npos; ++write) replies += Ask(0, "INCR n");
  EXPECT_NE(replies.find("-ERR server 3 was not added, because it is too slow"), std::string::npos);
  EXPECT_EQ(VotersAt(0), (Voters{0, 1, 2}));
}

TEST_F(MembershipTest, RemovingALearnerEndsItsAddition) {
  Start();
  Crash(3);
  Type(1, "RAFT ADD 3");
  sim_.RunFor(1s);
  EXPECT_EQ(Ask(1, "RAFT REMOVE 3"),
            "-ERR server 3 was not added, because it was removed while it caught up\r\n+OK\r\n");
  EXPECT_EQ(Ask(1, "RAFT ADD 4"), kOk);
}

TEST_F(MembershipTest, AnAdditionMayTakeLongerThanACommandWaitsForAQuorum) {
  Start("params.entries_per_snapshot=4,network.upload=4Mbit");
  for (int key = 0; key < 60; ++key) ASSERT_EQ(Ask(0, "SET " + to_string(key) + ' ' + std::string(60'000, 'x')), kOk);
  ASSERT_EQ(Ask(0, "RAFT REMOVE 2"), kOk);
  ASSERT_EQ(Ask(0, "RAFT REMOVE 1"), kOk);
  const manyways::Time began = sim_.Now();
  ASSERT_EQ(Ask(0, "RAFT ADD 3"), kOk);
  EXPECT_GT(sim_.Now() - began, 6s);
  EXPECT_EQ(Ask(3, "DBSIZE"), ":60\r\n");
}

TEST_F(MembershipTest, TheVotersSurviveInLogsAndSnapshots) {
  for (const char* const setting : {"params.entries_per_snapshot=2", "params.entries_per_snapshot=1000"}) {
    Start(setting);
    Crash(2);
    ASSERT_EQ(Ask(0, "RAFT ADD 3"), kOk);
    // These make a snapshot of several parts.
    for (int key = 0; key < 20; ++key) ASSERT_EQ(Ask(0, "SET " + to_string(key) + ' ' + std::string(30'000, 'x')), kOk);
    Restart(2);
    sim_.RunFor(3s);
    for (uint32_t server = 0; server < 4; ++server) Restart(server);
    sim_.RunFor(1ms);
    for (uint32_t server = 0; server < 4; ++server) EXPECT_EQ(VotersAt(server), (Voters{0, 1, 2, 3})) << setting;
  }
}

TEST_F(MembershipTest, AChangeThatIsNotCommittedIsRolledBack) {
  Start();
  Type(0, "RAFT REMOVE 1");
  ASSERT_TRUE(sim_.RunUntil([&] { return VotersAt(0).size() == 2; }, 1s));
  sim_.Inject("nodes: [1, 2, 3, 4, 5] peers: 0 partition {}");
  EXPECT_TRUE(NextReply().starts_with("-TIMEOUT"));
  EXPECT_EQ(VotersAt(0), (Voters{0, 2}));
  EXPECT_TRUE(Ask(0, "RAFT REMOVE 2").starts_with("-CLUSTERDOWN"));
  sim_.Heal();
  sim_.RunFor(3s);
  EXPECT_EQ(VotersAt(0), (Voters{0, 1, 2}));
  Restart(0);
  sim_.RunFor(1ms);
  EXPECT_EQ(VotersAt(0), (Voters{0, 1, 2}));
}

TEST_F(MembershipTest, ALeaderThatIsCutOffDoesNotListTheMembers) {
  Start();
  CutOff(0);
  EXPECT_TRUE(Ask(0, "RAFT MEMBERS").starts_with("-CLUSTERDOWN"));
}

TEST_F(MembershipTest, ANewLeaderRecognisesAChangeThatItsPredecessorMade) {
  Start();
  Type(1, "RAFT ADD 3");
  ASSERT_TRUE(sim_.RunUntil([&] { return VotersAt(1).size() == 4 && VotersAt(2).size() == 4; }, 1s));
  Crash(0);
  EXPECT_EQ(NextReply(), kOk);
}

TEST_F(MembershipTest, AServerThatAloneHasItsRemovalLeadsUntilThatIsCommitted) {
  Start();
  ASSERT_EQ(Ask(0, "RAFT REMOVE 2"), kOk);
  Type(0, "RAFT REMOVE 0");
  ASSERT_TRUE(sim_.RunUntil([&] { return VotersAt(0) == Voters{1}; }, 1s));
  sim_.Inject("nodes: 1 crash {} lasts: '1s'");
  EXPECT_EQ(NextReply(), kOk);
  EXPECT_TRUE(sim_.RunUntil([&] { return At(1).leads(); }, 1s));
}

TEST_F(MembershipTest, AServerThatHasMissedItsRemovalDoesNotDisturbTheLeader) {
  Start();
  const uint64_t term = At(0).term();
  CutOff(2);
  ASSERT_EQ(Ask(0, "RAFT REMOVE 2"), kOk);
  sim_.RunFor(3s);
  sim_.Heal();
  sim_.Inject("nodes: 0 peers: 2 partition {}");
  sim_.RunFor(10s);
  EXPECT_EQ(VotersAt(2), (Voters{0, 1, 2}));
  EXPECT_TRUE(At(0).leads());
  EXPECT_EQ(At(0).term(), term);
}

TEST_F(MembershipTest, AServerThatIsNoMemberPassesCommandsOnButRefusesReads) {
  Start();
  EXPECT_EQ(Ask(4, "SET x 1"), kOk);
  EXPECT_TRUE(Ask(4, "GET x").starts_with("-CLUSTERDOWN this server is not a member"));
  EXPECT_EQ(At(4).applied(), 0);
  EXPECT_EQ(Ask(4, "RAFT ADD 4"), kOk);
  EXPECT_EQ(Ask(4, "GET x"), resp::BulkString("1"));
}

TEST_F(MembershipTest, SpareServersNeverFoundACluster) {
  Build("params.voters=1");
  Crash(0);
  sim_.RunFor(10s);
  EXPECT_TRUE(sim_.Facts<Leads>().empty());
  Restart(0);
  EXPECT_TRUE(sim_.RunUntil([&] { return At(0).leads(); }, 1s));
}

TEST_F(MembershipTest, FirstVotersThatWereReplacedAndComeBackEmptyFoundNoCluster) {
  Start();
  for (uint32_t server = 0; server < 3; ++server) Replace(server, server + 3);
  sim_.RunFor(1s);
  // At first there is no leader to tell them, and later there is nobody to object.
  Crash(3);
  Crash(4);
  sim_.RunFor(1s);
  for (uint32_t server = 0; server < 3; ++server) Wipe(server);
  sim_.RunFor(5s);
  Restart(3);
  sim_.RunFor(2s);
  sim_.Partition({Address::Member(0), Address::Member(1), Address::Member(2)});
  for (uint32_t server = 0; server < 3; ++server) Restart(server);
  sim_.RunFor(5s);
  for (const auto& [time, node, fact] : sim_.Facts<Leads>()) {
    EXPECT_TRUE(fact.last_index > 0 || time == sim_.Facts<Leads>().front().time) << node;
  }
}

TEST_F(MembershipTest, ATransferUnderLoadLosesNoWriteAndTakesOneTerm) {
  Start();
  const uint64_t term = At(0).term();
  sim_.Inject("nodes: 2 slow_disk { sync_time: '20ms' }");
  for (int write = 0; write < 50; ++write) {
    if (write == 10) Type(1, "RAFT TRANSFER 2");
    Type(write % 3, "INCR n");
    sim_.RunFor(2ms);
  }
  sim_.RunFor(1s);
  const std::string replies = NextReply();
  EXPECT_TRUE(replies.find(kOk) != std::string::npos && replies.find('-') == std::string::npos) << replies;
  EXPECT_TRUE(At(2).leads());
  EXPECT_EQ(At(2).term(), term + 1);
  EXPECT_EQ(Ask(0, "GET n"), resp::BulkString("50"));
}

TEST_F(MembershipTest, ALeaderWhoseSuccessorDiesCarriesOn) {
  Start();
  sim_.Inject("nodes: 2 full_disk {}");  // It dies as it votes for itself.
  EXPECT_TRUE(Ask(0, "RAFT TRANSFER 2").starts_with("-TIMEOUT server 2 has not taken over"));
  EXPECT_EQ(Ask(0, "SET x 1"), kOk);
  EXPECT_TRUE(At(0).leads());
}

TEST(MembershipProgressTest, ProgressFailsWhileTheOperatorIsCutOff) {
  Simulation sim(manyways::DefineProtocol(),
                 "nodes: 4 roles { name: 'server' count: 3 } roles { name: 'operator' } connections { timeout: '1s' } "
                 "params { redis_port: 6380 change_every: '50ms' }");
  sim.Isolate(Address::Member(3));
  sim.RunFor(5s);
  EXPECT_FALSE(sim.Holds("progress"));
  sim.Heal();
  EXPECT_TRUE(sim.RunUntil([&] { return sim.Holds("progress"); }, 10s));
}

}  // namespace
}  // namespace raft
