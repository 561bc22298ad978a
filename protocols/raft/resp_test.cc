#include "protocols/raft/resp.h"

#include <gtest/gtest.h>

#include <limits>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

namespace raft::resp {
namespace {

using namespace std::string_literals;
using Commands = std::vector<std::vector<std::string>>;

struct Parsed {
  Commands commands;
  std::string error;
};

void TakeCommands(RequestParser& parser, Commands& commands) {
  while (const auto command = parser.Next()) commands.emplace_back(command->words().begin(), command->words().end());
}

Parsed ParseInPieces(std::string_view bytes, size_t piece) {
  RequestParser parser;
  Commands commands;
  for (size_t offset = 0; offset < bytes.size(); offset += piece) {
    parser.Add(bytes.substr(offset, piece));
    TakeCommands(parser, commands);
  }
  return {commands, parser.error()};
}

// Parses the bytes whole and one by one, and expects that this makes no difference.
Parsed ParseBothWays(std::string_view bytes) {
  Parsed whole = ParseInPieces(bytes, bytes.size());
  const Parsed cut = ParseInPieces(bytes, 1);
  EXPECT_EQ(whole.commands, cut.commands);
  EXPECT_EQ(whole.error, cut.error);
  return whole;
}

Commands CommandsIn(std::string_view bytes) {
  const Parsed parsed = ParseBothWays(bytes);
  EXPECT_EQ(parsed.error, "");
  return parsed.commands;
}

std::string ErrorIn(std::string_view bytes) { return ParseBothWays(bytes).error; }

std::string ProtocolError(const std::string& cause) { return "-ERR Protocol error: " + cause + "\r\n"; }

TEST(RequestParserTest, ReadsPipelinedArraysOfAnyBytes) {
  EXPECT_EQ(CommandsIn("*3\r\n$3\r\nSET\r\n$0\r\n\r\n$4\r\n\r\n\0*\r\n*1\r\n$4\r\nPING\r\n*1\r\n$4\r\nPI"s),
            (Commands{{"SET", "", "\r\n\0*"s}, {"PING"}}));
}

TEST(RequestParserTest, SkipsEmptyRequests) {
  EXPECT_EQ(CommandsIn("\r\n\n \t\r\n*0\r\n*-1\r\n*-77\r\nPING\n"), Commands{{"PING"}});
}

TEST(RequestParserTest, IgnoresTheBytesThatRedisIgnores) {
  EXPECT_EQ(CommandsIn("*1\r?$4\r?PING??"), Commands{{"PING"}});
}

TEST(RequestParserTest, SplitsInlineCommandsAtSpaces) {
  EXPECT_EQ(CommandsIn("  SET\ta \r b\r\n\vGET a\vb\n"), (Commands{{"SET", "a", "b"}, {"GET", "a\vb"}}));
}

TEST(RequestParserTest, UnderstandsQuotesAndEscapes) {
  const auto words_of = [](const std::string& line) { return CommandsIn(line + "\r\n").at(0); };
  using Words = std::vector<std::string>;
  EXPECT_EQ(words_of(R"("a b" '' c"d e" f\n)"), (Words{"a b", "", "cd e", "f\\n"}));
  EXPECT_EQ(words_of(R"("\n\r\t\b\a\\\"\q'")"), Words{"\n\r\t\b\a\\\"q'"});
  EXPECT_EQ(words_of(R"("\x00\xfF" "\x4" "\x-1" "\xg0")"), (Words{"\0\xff"s, "x4", "x-1", "xg0"}));
  EXPECT_EQ(words_of(R"('\'\n"\x41')"), Words{R"('\n"\x41)"});
}

TEST(RequestParserTest, RefusesUnbalancedQuotes) {
  for (const std::string line : {R"("a)", "'a", R"("a"b)", "'a''b'", R"("a\")", R"("a\)", R"('a\')"}) {
    EXPECT_EQ(ErrorIn(line + "\r\n"), ProtocolError("unbalanced quotes in request")) << line;
  }
}

TEST(RequestParserTest, RefusesBadHeaders) {
  for (const std::string count : {"", "x", "+1", "01", "-0", "1 ", "2147483648"}) {
    EXPECT_EQ(ErrorIn("*" + count + "\r\n"), ProtocolError("invalid multibulk length")) << count;
  }
  for (const std::string size : {"", "x", "-1", "01", "536870913", "99999999999999999999"}) {
    EXPECT_EQ(ErrorIn("*1\r\n$" + size + "\r\n"), ProtocolError("invalid bulk length")) << size;
  }
  EXPECT_EQ(ErrorIn("*1\r\n:1\r\n"), ProtocolError("expected '$', got ':'"));
  EXPECT_EQ(ErrorIn("*1\r\n\r\n"), ProtocolError("expected '$', got ' '"));
}

TEST(RequestParserTest, StopsAtTheFirstError) {
  const Parsed parsed = ParseBothWays("PING\r\n*x\r\nECHO a\r\n");
  EXPECT_EQ(parsed.commands, Commands{{"PING"}});
  EXPECT_EQ(parsed.error, ProtocolError("invalid multibulk length"));
}

TEST(RequestParserTest, BoundsLines) {
  const std::string longest(kMaxLineBytes, '1');
  EXPECT_EQ(CommandsIn(longest + "\n"), Commands{{longest}});
  EXPECT_EQ(ErrorIn(longest + "1\n"), ProtocolError("too big inline request"));
  EXPECT_EQ(ErrorIn("*" + longest), ProtocolError("too big mbulk count string"));
  EXPECT_EQ(ErrorIn("*1\r\n$" + longest), ProtocolError("too big bulk count string"));
}

TEST(RequestParserTest, LineWithNulNeverEnds) {
  const std::string line = "ECHO \0\r\nPING\r\n"s;
  EXPECT_EQ(CommandsIn(line), Commands{});
  EXPECT_EQ(ErrorIn(line + std::string(kMaxLineBytes, '\n')), ProtocolError("too big inline request"));
}

TEST(RequestParserTest, RefusesLargeRequestAtItsHeader) {
  const size_t largest = kMaxRequestBytes - "*1\r\n$16777216\r\n\r\n"s.size();
  const std::string too_large = ProtocolError("a request may have at most 16777216 bytes");
  EXPECT_EQ(ParseInPieces(EncodeRequest({std::string(largest, 'a')}), 1 << 16).commands.size(), 1U);
  EXPECT_EQ(ErrorIn("*1\r\n$" + std::to_string(largest + 1) + "\r\n"), too_large);
  EXPECT_EQ(ErrorIn("*2\r\n$" + std::to_string(largest) + "\r\n"), too_large);
  const std::string half(kMaxRequestBytes / 2, 'a');
  EXPECT_EQ(ParseInPieces("*2\r\n" + BulkString(half) + "$8388608\r\n", 1 << 16).error, too_large);
}

TEST(RequestParserTest, BoundsWords) {
  const std::vector<std::string> most(kMaxRequestWords);
  EXPECT_EQ(ParseInPieces(EncodeRequest(most), 100).commands, Commands{most});
  EXPECT_EQ(ErrorIn(ArrayHeader(kMaxRequestWords + 1)), ProtocolError("a request may have at most 65536 words"));
}

TEST(RequestParserTest, HoldsMemoryOnlyForUnparsedBytes) {
  constexpr size_t kSmall = 8 << 10;
  RequestParser parser;
  parser.Add("*1\r\n$1000000\r\n");
  EXPECT_FALSE(parser.Next());
  EXPECT_LT(parser.capacity(), kSmall);

  parser.Add(std::string(1000000, 'a') + "\r\nPI");
  EXPECT_TRUE(parser.Next());
  EXPECT_LT(parser.capacity(), kSmall);

  for (int i = 0; i < 5000; ++i) {
    parser.Add("NG\r\nPI");
    ASSERT_TRUE(parser.Next());
  }
  EXPECT_LT(parser.capacity(), kSmall);

  parser.Add("'\n");
  EXPECT_FALSE(parser.Next());
  parser.Add(std::string(1000000, 'a'));
  EXPECT_LT(parser.capacity(), kSmall);
}

TEST(RequestParserTest, CanBeRebuiltFromUnparsedBytesAtAnyPoint) {
  std::mt19937 random(1);
  Commands sent(300);
  std::string bytes;
  for (std::vector<std::string>& words : sent) {
    words.resize(1 + random() % 4);
    for (std::string& word : words) word.assign(random() % 20, "a\r\n*$"[random() % 6]);
    bytes += EncodeRequest(words);
  }
  RequestParser parser;
  Commands received;
  for (size_t offset = 0, piece = 0; offset < bytes.size(); offset += piece) {
    piece = random() % 40;
    parser.Add(bytes.substr(offset, piece));
    TakeCommands(parser, received);
    const std::string unparsed(parser.unparsed());
    parser = {};
    parser.Add(unparsed);
  }
  EXPECT_EQ(received, sent);
  EXPECT_EQ(parser.unparsed(), "");
}

TEST(RespTest, EncodesReplies) {
  EXPECT_EQ(SimpleString("OK"), "+OK\r\n");
  EXPECT_EQ(Error("ERR a\r\nb"), "-ERR a  b\r\n");
  EXPECT_EQ(Integer(std::numeric_limits<int64_t>::min()), ":-9223372036854775808\r\n");
  EXPECT_EQ(BulkString(""), "$0\r\n\r\n");
  EXPECT_EQ(BulkString("\r\n\0"s), "$3\r\n\r\n\0\r\n"s);
}

TEST(RespTest, TakesOneReplyAtATime) {
  std::string_view bytes = "+OK\r\n*6\r\n-ERR no\r\n:-7\r\n$2\r\n\r\n\r\n$-1\r\n*-1\r\n*0\r\n+";
  const Reply first = TakeReply(bytes).value();
  EXPECT_EQ(first.kind, Reply::Kind::kSimpleString);
  EXPECT_EQ(first.text, "OK");

  const Reply array = TakeReply(bytes).value();
  using Elements = std::vector<std::pair<Reply::Kind, std::string>>;
  Elements elements;
  elements.reserve(array.elements.size());
  for (const Reply& element : array.elements) elements.emplace_back(element.kind, element.text);
  EXPECT_EQ(elements, (Elements{{Reply::Kind::kError, "ERR no"},
                                {Reply::Kind::kInteger, "-7"},
                                {Reply::Kind::kBulkString, "\r\n"},
                                {Reply::Kind::kNull, ""},
                                {Reply::Kind::kNull, ""},
                                {Reply::Kind::kArray, ""}}));
  EXPECT_EQ(bytes, "+");
}

TEST(RespTest, LeavesIncompleteReplyAlone) {
  const std::string_view reply = "*2\r\n$3\r\nabc\r\n*1\r\n:12\r\n";
  for (size_t size = 0; size < reply.size(); ++size) {
    std::string_view bytes = reply.substr(0, size);
    EXPECT_FALSE(TakeReply(bytes));
    EXPECT_EQ(bytes.size(), size);
  }
}

TEST(RespTest, RefusesWhatIsNoReply) {
  std::string deep;
  for (int i = 0; i < 1000; ++i) deep += "*1\r\n";
  for (std::string_view bytes : {"?", "+a\n", "+a\rb", ":x\r\n", "$-2\r\n", "*-2\r\n", "$1\r\nabc", deep.c_str()}) {
    EXPECT_THROW(TakeReply(bytes), std::invalid_argument) << bytes;
  }
}

}  // namespace
}  // namespace raft::resp
