#include "protocols/raft/redis_commands.h"

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "protocols/raft/resp.h"

namespace raft {
namespace {

using namespace std::string_literals;

RedisCommand CommandOf(const std::vector<std::string>& words) {
  RedisCommand command;
  for (const std::string& word : words) command.add_words(word);
  return command;
}

class RedisCommandsTest : public testing::Test {
 protected:
  std::string ReplyTo(const std::vector<std::string>& words) {
    const RedisCommand command = CommandOf(words);
    const CommandKind kind = KindOf(command);
    if (kind == CommandKind::kRead) return RunRead(command, store_);
    return kind == CommandKind::kWrite ? RunWrite(command, store_) : RunLocal(command);
  }

  Store store_;
};

TEST_F(RedisCommandsTest, ClassifiesCommandsInAnyCase) {
  const auto kind_of = [](const std::vector<std::string>& words) { return KindOf(CommandOf(words)); };
  EXPECT_EQ(kind_of({"gEt", "a"}), CommandKind::kRead);
  EXPECT_EQ(kind_of({"set", "a", "b", "nx"}), CommandKind::kWrite);
  EXPECT_EQ(kind_of({"INFO", "a", "b"}), CommandKind::kInfo);
  EXPECT_EQ(kind_of({"QUIT", "now"}), CommandKind::kQuit);
  EXPECT_EQ(kind_of({"POST", "/", "HTTP/1.1"}), CommandKind::kHttp);
  EXPECT_EQ(kind_of({"Host:", "localhost"}), CommandKind::kHttp);
  EXPECT_EQ(kind_of({"PING"}), CommandKind::kLocal);
  EXPECT_EQ(kind_of({"FLUSHALL"}), CommandKind::kLocal);
  EXPECT_EQ(kind_of({"GET"}), CommandKind::kLocal);
  EXPECT_EQ(kind_of({"SET", "a", "b", "EX", "1"}), CommandKind::kLocal);
  EXPECT_EQ(kind_of({"SET", "a", std::string(kMaxRedisValueBytes + 1, 'b')}), CommandKind::kLocal);
}

TEST_F(RedisCommandsTest, RefusesAMalformedRaftCommandWithoutAskingTheLeader) {
  EXPECT_EQ(KindOf(CommandOf({"raft", "Add", "3"})), CommandKind::kMembership);
  EXPECT_EQ(ReplyTo({"RAFT"}), "-ERR wrong number of arguments for 'raft' command\r\n");
  EXPECT_EQ(ReplyTo({"RAFT", "ADD"}), "-ERR wrong number of arguments for 'raft|add' command\r\n");
  EXPECT_EQ(ReplyTo({"RAFT", "MEMBERS", "1"}), "-ERR wrong number of arguments for 'raft|members' command\r\n");
  EXPECT_EQ(ReplyTo({"RAFT", "JOIN", "1"}),
            "-ERR unknown subcommand 'JOIN'. Try RAFT ADD, REMOVE, TRANSFER or MEMBERS.\r\n");
  for (const std::string number : {"", "x", "-1", "1.0", "4294967296"}) {
    EXPECT_EQ(ReplyTo({"RAFT", "REMOVE", number}), "-ERR value is not an integer or out of range\r\n") << number;
  }
}

TEST_F(RedisCommandsTest, AnswersPingEchoAndQuit) {
  EXPECT_EQ(ReplyTo({"PING"}), "+PONG\r\n");
  EXPECT_EQ(ReplyTo({"PING", "hi"}), "$2\r\nhi\r\n");
  EXPECT_EQ(ReplyTo({"ECHO", ""}), "$0\r\n\r\n");
  EXPECT_EQ(ReplyTo({"QUIT"}), "+OK\r\n");
}

TEST_F(RedisCommandsTest, EmptyValueDiffersFromAbsentKey) {
  EXPECT_EQ(ReplyTo({"GET", "a"}), "$-1\r\n");
  EXPECT_EQ(ReplyTo({"SET", "a", ""}), "+OK\r\n");
  EXPECT_EQ(ReplyTo({"GET", "a"}), "$0\r\n\r\n");
  EXPECT_EQ(ReplyTo({"APPEND", "b", ""}), ":0\r\n");
  EXPECT_EQ(ReplyTo({"DBSIZE"}), ":2\r\n");
}

TEST_F(RedisCommandsTest, SetsOnCondition) {
  EXPECT_EQ(ReplyTo({"SET", "a", "1", "XX"}), "$-1\r\n");
  EXPECT_EQ(ReplyTo({"SET", "a", "2", "nx", "Nx"}), "+OK\r\n");
  EXPECT_EQ(ReplyTo({"SET", "a", "3", "NX"}), "$-1\r\n");
  EXPECT_EQ(ReplyTo({"GET", "a"}), "$1\r\n2\r\n");
  EXPECT_EQ(ReplyTo({"SET", "a", "4", "xx"}), "+OK\r\n");
  EXPECT_EQ(ReplyTo({"GET", "a"}), "$1\r\n4\r\n");
}

TEST_F(RedisCommandsTest, RefusesOtherOptionsOfSet) {
  EXPECT_EQ(ReplyTo({"SET", "a", "1", "NX", "XX"}), "-ERR syntax error\r\n");
  EXPECT_EQ(ReplyTo({"SET", "a", "1", "XX", "NX"}), "-ERR syntax error\r\n");
  EXPECT_EQ(ReplyTo({"SET", "a", "1", "soon"}), "-ERR syntax error\r\n");
  for (const std::string option : {"EX", "px", "EXAT", "PXAT", "KeepTtl", "GET"}) {
    EXPECT_EQ(ReplyTo({"SET", "a", "1", "NX", option, "10"}),
              "-ERR SET option '" + option + "' is not supported, only NX and XX are\r\n");
  }
  EXPECT_EQ(store_.key_count(), 0U);
}

TEST_F(RedisCommandsTest, TakesSeveralKeysAndRepeatedOnes) {
  EXPECT_EQ(ReplyTo({"MSET", "a", "1", "b", "2", "a", "3"}), "+OK\r\n");
  EXPECT_EQ(ReplyTo({"MGET", "a", "c", "b"}), "*3\r\n$1\r\n3\r\n$-1\r\n$1\r\n2\r\n");
  EXPECT_EQ(ReplyTo({"EXISTS", "a", "a", "c"}), ":2\r\n");
  EXPECT_EQ(ReplyTo({"DEL", "a", "a", "c"}), ":1\r\n");
  EXPECT_EQ(ReplyTo({"DBSIZE"}), ":1\r\n");
}

TEST_F(RedisCommandsTest, IncrementsOverTheWholeRange) {
  EXPECT_EQ(ReplyTo({"INCR", "a"}), ":1\r\n");
  EXPECT_EQ(ReplyTo({"APPEND", "a", "9"}), ":2\r\n");
  EXPECT_EQ(ReplyTo({"INCR", "a"}), ":20\r\n");
  store_.Put("a", "-9223372036854775808");
  EXPECT_EQ(ReplyTo({"INCR", "a"}), ":-9223372036854775807\r\n");
  store_.Put("a", "9223372036854775806");
  EXPECT_EQ(ReplyTo({"INCR", "a"}), ":9223372036854775807\r\n");
  EXPECT_EQ(ReplyTo({"INCR", "a"}), "-ERR increment or decrement would overflow\r\n");
  EXPECT_EQ(*store_.Find("a"), "9223372036854775807");
}

TEST_F(RedisCommandsTest, IncrementsByAnyStepThatDoesNotOverflow) {
  EXPECT_EQ(ReplyTo({"INCRBY", "a", "-9223372036854775808"}), ":-9223372036854775808\r\n");
  EXPECT_EQ(ReplyTo({"INCRBY", "a", "-1"}), "-ERR increment or decrement would overflow\r\n");
  EXPECT_EQ(ReplyTo({"INCRBY", "a", "+1"}), "-ERR value is not an integer or out of range\r\n");
  EXPECT_EQ(ReplyTo({"INCRBY", "a", "9223372036854775807"}), ":-1\r\n");
}

TEST_F(RedisCommandsTest, IncrementsOnlyStrictIntegers) {
  for (const std::string value :
       {"", " 1", "1 ", "+1", "01", "-0", "-01", "-", "1.0", "0x1", "9223372036854775808", "-9223372036854775809"}) {
    store_.Put("a", value);
    EXPECT_EQ(ReplyTo({"INCR", "a"}), "-ERR value is not an integer or out of range\r\n") << value;
    EXPECT_EQ(*store_.Find("a"), value);
  }
}

TEST_F(RedisCommandsTest, ChecksTheNumberOfArguments) {
  const std::vector<std::pair<std::string, size_t>> cases = {
      {"ping", 2}, {"echo", 0},   {"echo", 2},   {"get", 0},  {"get", 2},  {"set", 1},  {"del", 0},    {"exists", 0},
      {"incr", 0}, {"append", 1}, {"append", 3}, {"incr", 2}, {"mget", 0}, {"mset", 0}, {"dbsize", 1}, {"mset", 3}};
  for (const auto& [name, arguments] : cases) {
    EXPECT_EQ(ReplyTo(std::vector(1 + arguments, name)),
              "-ERR wrong number of arguments for '" + name + "' command\r\n");
  }
}

TEST_F(RedisCommandsTest, QuotesTheStartOfAnUnknownCommand) {
  EXPECT_EQ(ReplyTo({"Foo"}), "-ERR unknown command 'Foo', with args beginning with: \r\n");
  EXPECT_EQ(ReplyTo({"a\r\nb\0c"s, "d\ne", "\0f"s}),
            "-ERR unknown command 'a  b', with args beginning with: 'd e' '' \r\n");
  EXPECT_EQ(ReplyTo({std::string(200, 'a'), "b", std::string(200, 'c'), "d"}),
            "-ERR unknown command '" + std::string(128, 'a') + "', with args beginning with: 'b' '" +
                std::string(124, 'c') + "' \r\n");
}

TEST_F(RedisCommandsTest, RefusesLargeKeysAndValuesWithoutEffect) {
  const std::string largest(kMaxRedisValueBytes, 'x');
  const std::string too_large = largest + "x";
  const std::string error = "-ERR a key or value may have at most 1048576 bytes\r\n";
  EXPECT_EQ(ReplyTo({"SET", "a", too_large}), error);
  EXPECT_EQ(ReplyTo({"GET", too_large}), error);
  EXPECT_EQ(ReplyTo({"APPEND", "a", too_large}), error);
  EXPECT_EQ(ReplyTo({"MSET", "a", "1", "b", too_large}), error);
  EXPECT_EQ(store_.key_count(), 0U);

  EXPECT_EQ(ReplyTo({"SET", largest, largest}), "+OK\r\n");
  EXPECT_EQ(ReplyTo({"APPEND", largest, "x"}), error);
  EXPECT_EQ(ReplyTo({"APPEND", largest, ""}), ":1048576\r\n");
}

TEST_F(RedisCommandsTest, BoundsTheReplyToMget) {
  store_.Put("a", std::string(kMaxRedisValueBytes, 'x'));
  store_.Put("b", "x");
  std::vector<std::string> words(1 + kMaxRedisReplyBytes / kMaxRedisValueBytes, "a");
  words[0] = "MGET";
  EXPECT_TRUE(ReplyTo(words).starts_with("*16\r\n"));
  words.emplace_back("b");
  EXPECT_TRUE(ReplyTo(words).starts_with("-ERR the values in one reply"));
}

TEST_F(RedisCommandsTest, AnythingButValidWriteInTheLogGetsAnError) {
  const std::vector<std::vector<std::string>> commands = {{},      {"GET", "a"},           {"PING"}, {"INFO"}, {"FOO"},
                                                          {"SET"}, {"MSET", "a", "1", "b"}};
  for (const auto& words : commands) EXPECT_TRUE(RunWrite(CommandOf(words), store_).starts_with("-ERR "));
  EXPECT_EQ(store_.key_count(), 0U);
}

TEST(RedisInfoTest, ReportsAllSectionsByDefault) {
  const ServerInfo server{.member = 2,
                          .leads = true,
                          .term = 3,
                          .leader = manyways::Address::Member(2),
                          .last_index = 9,
                          .commit_index = 8,
                          .snapshot_index = 7,
                          .clients = 4,
                          .keys = 5};
  const std::string all = resp::BulkString(
      "# Server\r\nmember:2\r\n\r\n"
      "# Clients\r\nconnected_clients:4\r\n\r\n"
      "# Replication\r\nrole:leader\r\nterm:3\r\nleader:2\r\nlast_index:9\r\ncommit_index:8\r\nsnapshot_index:7\r\n\r\n"
      "# Keyspace\r\ndb0:keys=5,expires=0,avg_ttl=0\r\n");
  EXPECT_EQ(RunInfo(CommandOf({"INFO"}), server), all);
  for (const std::string name : {"ALL", "default", "everything"}) {
    EXPECT_EQ(RunInfo(CommandOf({"INFO", name}), server), all);
  }
}

TEST(RedisInfoTest, ReportsOnlyTheSectionsAskedFor) {
  EXPECT_EQ(RunInfo(CommandOf({"INFO", "keyspace", "Replication", "keyspace"}), {}),
            resp::BulkString("# Replication\r\nrole:follower\r\nterm:0\r\nleader:none\r\n"
                             "last_index:0\r\ncommit_index:0\r\nsnapshot_index:0\r\n\r\n# Keyspace\r\n"));
  EXPECT_EQ(RunInfo(CommandOf({"INFO", "weather"}), {}), "$0\r\n\r\n");
}

}  // namespace
}  // namespace raft
