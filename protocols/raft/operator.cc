#include "protocols/raft/operator.h"

#include <array>
#include <chrono>
#include <optional>
#include <stdexcept>
#include <string_view>

#include "protocols/raft/raft.pb.h"
#include "protocols/raft/resp.h"

namespace raft {
namespace {

using manyways::ByteStream;
using manyways::Task;

// An operator gives up sooner than a server does, so that requests which nobody awaits are under way too.
constexpr manyways::Duration kOperatorPatience = std::chrono::seconds(1);

const manyways::Counter kAdded("servers_added");
const manyways::Counter kRemoved("servers_removed");
const manyways::Counter kTransferred("leaders_chosen");
const manyways::Counter kRefused("changes_refused");

}  // namespace

void Operator::OnStart() {
  const RaftParams& params = Params<RaftParams>();
  if (!params.has_redis_port() || !params.has_change_every()) {
    throw std::invalid_argument("the role operator needs params.redis_port and params.change_every");
  }
  Spawn(Work());
}

Task<> Operator::Work() {
  const RaftParams& params = Params<RaftParams>();
  for (ByteStream stream;;) {
    co_await Sleep(Random().Exponential(manyways::ToDuration(params.change_every())));
    if (stream.status() != manyways::StreamStatus::kOpen || Random().Chance(0.1)) {
      stream.Close();
      const manyways::Address server = Random().Pick(Members("server"));
      stream = co_await ByteStream::Open(server, static_cast<uint16_t>(params.redis_port() + server.member()));
      if (!stream.is_open()) continue;
    }
    const manyways::TimerId timeout = After(kOperatorPatience, [stream] { stream.Reset(); });
    const bool is_sound = co_await Run(stream, DrawCommand());
    Cancel(timeout);
    if (!is_sound) stream.Reset();
  }
}

// With twice as many additions as removals, two in three servers are voters on average.
std::vector<std::string> Operator::DrawCommand() {
  constexpr std::array<std::string_view, 8> kSubcommandMix = {"ADD",    "ADD",    "ADD",      "ADD",
                                                              "REMOVE", "REMOVE", "TRANSFER", "MEMBERS"};
  std::vector<std::string> words = {"RAFT", std::string(Random().Pick(kSubcommandMix))};
  if (words[1] != "MEMBERS") words.push_back(std::to_string(Random().Pick(Members("server")).member()));
  return words;
}

Task<bool> Operator::Run(ByteStream stream, std::vector<std::string> words) {
  co_await stream.Write(resp::EncodeRequest(words));
  std::string received;
  std::optional<resp::Reply> reply;
  while (!reply) {
    const std::optional<std::string> more = co_await stream.Read();
    if (!more) co_return false;
    std::string_view rest = received += *more;
    reply = resp::TakeReply(rest);
  }
  if (reply->kind == resp::Reply::Kind::kError) {
    kRefused.Add();
  } else if (words[1] != "MEMBERS") {
    (words[1] == "ADD" ? kAdded : words[1] == "REMOVE" ? kRemoved : kTransferred).Add();
  }
  co_return true;
}

}  // namespace raft
