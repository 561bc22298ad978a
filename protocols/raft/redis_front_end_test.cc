#include <gtest/gtest.h>

#include <string>
#include <utility>

#include "protocols/raft/facts.h"
#include "protocols/raft/server.h"
#include "protocols/raft/test_terminal.h"
#include "runtime_sim/simulation.h"

namespace raft {
namespace {

using namespace std::chrono_literals;
using manyways::ByteStream;
using manyways::Simulation;

constexpr Address kTerminal = Address::Member(3);

class RedisFrontEndTest : public testing::Test {
 protected:
  void Start(const std::string& overrides = "") {
    sim_ = Simulation(manyways::DefineProtocol().AddRole<Terminal>("terminal"),
                      "nodes: 4 duration: '1h' roles { name: 'server' count: 3 } roles { name: 'terminal' } "
                      "params { redis_port: 6380 } connections { timeout: '2s' }",
                      overrides);
    sim_.RunFor(3s);
    for (uint32_t member = 0; member < 3; ++member) {
      const Address server = Address::Member(member);
      (sim_.Get<Server>(server).leads() ? leader_ : follower_ ? other_ : follower_) = server;
    }
    ASSERT_TRUE(leader_);
  }

  void Type(Address server, const std::string& lines) {
    sim_.Act<Terminal>(kTerminal, [&](Terminal& /*terminal*/) {
      EXPECT_TRUE(ByteStream::Connect(server, static_cast<uint16_t>(6380 + server.member())).TryWrite(lines));
    });
  }

  std::string ScreenAfter(manyways::Duration duration) {
    sim_.RunFor(duration);
    std::string screen;
    sim_.Act<Terminal>(kTerminal, [&](Terminal& terminal) { screen = std::exchange(terminal.screen, {}); });
    return screen;
  }

  std::string Ask(Address server, const std::string& lines, manyways::Duration patience = 2s) {
    Type(server, lines);
    return ScreenAfter(patience);
  }

  // The terminal still reaches all servers.
  void CutOff(Address server) {
    sim_.Inject("nodes: " + std::to_string(server.member()) + " peers: [0, 1, 2] partition {}");
  }

  Simulation sim_{manyways::DefineProtocol()};
  Address leader_;
  Address follower_;
  Address other_;
};

TEST_F(RedisFrontEndTest, ReadsAddNothingToTheLogAndConcurrentWritesShareEntries) {
  Start();
  ASSERT_EQ(Ask(follower_, "SET n 0\nGET n\n"), "+OK\r\n$1\r\n0\r\n");
  const uint64_t before = sim_.Get<Server>(leader_).applied();
  EXPECT_EQ(Ask(leader_, "GET n\n") + Ask(other_, "EXISTS n m\n"), "$1\r\n0\r\n:1\r\n");
  EXPECT_EQ(sim_.Get<Server>(leader_).applied(), before);

  for (int client = 0; client < 100; ++client) Type(follower_, "INCR n\n");
  ScreenAfter(2s);
  EXPECT_EQ(Ask(other_, "GET n\n"), "$3\r\n100\r\n");
  EXPECT_LT(sim_.Get<Server>(leader_).applied(), before + 20);
}

TEST_F(RedisFrontEndTest, ALeaderThatIsCutOffAnswersNoReadFromItsOldStore) {
  // It takes the old leader seconds to notice.
  Start("network.constant=1ms");
  ASSERT_EQ(Ask(leader_, "SET x old\n"), "+OK\r\n");
  sim_.Inject("nodes: " + std::to_string(leader_.member()) + " clock { drift: -0.9 }");
  CutOff(leader_);
  ASSERT_EQ(Ask(follower_, "SET x new\n", 1s), "+OK\r\n");
  ASSERT_TRUE(sim_.Get<Server>(leader_).leads());
  EXPECT_TRUE(Ask(leader_, "GET x\n", 60s).starts_with("-CLUSTERDOWN"));
}

TEST_F(RedisFrontEndTest, WithoutAQuorumTheErrorSaysWhetherTheWriteMayStillHappen) {
  Start("network.constant=1ms");
  ASSERT_EQ(Ask(leader_, "SET n 0\n"), "+OK\r\n");
  sim_.Crash(follower_);
  sim_.Crash(other_);
  const std::string errors = Ask(leader_, "INCR n\nGET n\nPING\n", 4s);
  EXPECT_TRUE(errors.starts_with("-TIMEOUT") && errors.ends_with("had no effect\r\n+PONG\r\n")) << errors;
  EXPECT_TRUE(Ask(leader_, "INCRBY n 10\n", 4s).starts_with("-CLUSTERDOWN"));
  sim_.Restart(follower_);
  sim_.RunFor(3s);
  EXPECT_EQ(Ask(follower_, "GET n\n"), "$1\r\n1\r\n");
}

TEST_F(RedisFrontEndTest, AWriteThatIsSentToTwoLeadersIsAppliedOnce) {
  Start("network.constant=5ms");
  ASSERT_EQ(Ask(follower_, "SET n 0\n"), "+OK\r\n");
  const size_t logged = sim_.Facts<Logged>().size();
  Type(follower_, "INCR n\n");
  ASSERT_TRUE(sim_.RunUntil([&] { return sim_.Facts<Logged>().size() == logged + 3; }, 1s));
  sim_.Crash(leader_);
  EXPECT_EQ(ScreenAfter(2s), ":1\r\n");
  EXPECT_EQ(Ask(other_, "GET n\n"), "$1\r\n1\r\n");
  EXPECT_TRUE(sim_.Holds("retry_recognised"));
}

TEST_F(RedisFrontEndTest, ABatchWhoseCommitIsSlowIsLoggedOnce) {
  Start("network.constant=1ms");
  ASSERT_EQ(Ask(leader_, "SET n 0\n"), "+OK\r\n");
  const uint64_t before = sim_.Get<Server>(leader_).applied();
  // With one follower gone, the commit needs the leader's own write.
  sim_.Crash(other_);
  sim_.Inject("nodes: " + std::to_string(leader_.member()) + " slow_disk { sync_time: '2500ms' }");
  EXPECT_EQ(Ask(leader_, "INCR n\n", 10s), ":1\r\n");
  EXPECT_EQ(sim_.Get<Server>(leader_).applied(), before + 1);
}

TEST_F(RedisFrontEndTest, AServerWhoseSessionHasExpiredOpensAnother) {
  Start("params.most_sessions=2");
  for (int count = 1; count <= 6; ++count) {
    ASSERT_EQ(Ask(Address::Member(count % 3), "INCR n\n"), ":" + std::to_string(count) + "\r\n");
  }
}

}  // namespace
}  // namespace raft
