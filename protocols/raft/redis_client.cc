#include "protocols/raft/redis_client.h"

#include <array>
#include <chrono>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "protocols/raft/facts.h"

namespace raft {
namespace {

using manyways::ByteStream;
using manyways::Completion;
using manyways::Invocation;
using manyways::Node;
using manyways::Task;
using Kind = resp::Reply::Kind;

// A little longer than a server takes to give up.
constexpr manyways::Duration kPatience = std::chrono::seconds(7);

const manyways::Counter kReplies("redis_replies");
const manyways::Counter kErrors("redis_errors");

// Values are practically unique, as Client's are. Some are larger than a datagram, and all have bytes of RESP's syntax.
std::string DrawValue() {
  std::string value = std::to_string(Node::Random().Below(1'000'000'000)) + "\r\n";
  if (Node::Random().Chance(0.05)) value.resize(3000, '$');
  return value;
}

}  // namespace

void RedisClient::OnStart() {
  const RaftParams& params = Params<RaftParams>();
  if (!params.has_redis_port()) throw std::invalid_argument("the role redis_client needs params.redis_port");
  if (params.has_operation_every()) Spawn(Work());
}

Task<> RedisClient::Work() {
  const RaftParams& params = Params<RaftParams>();
  ByteStream stream;
  while (operations_ < params.operations()) {
    co_await Sleep(Random().Exponential(manyways::ToDuration(params.operation_every())));
    if (stream.status() != manyways::StreamStatus::kOpen || Random().Chance(0.02)) {
      stream.Close();
      const manyways::Address server = Random().Pick(Members("server"));
      stream = co_await ByteStream::Open(server, static_cast<uint16_t>(params.redis_port() + server.member()));
      if (!stream.is_open()) continue;
    }
    std::vector<Request> requests(Random().Chance(0.2) ? 3 : 1);
    for (Request& request : requests) request = DrawRequest();
    const manyways::TimerId timeout = After(kPatience, [stream] { stream.Reset(); });
    const bool is_sound = co_await Exchange(stream, std::move(requests));
    Cancel(timeout);
    if (!is_sound) stream.Reset();
  }
  stream.Close();
  Publish(Finished{});
}

RedisClient::Request RedisClient::DrawRequest() {
  constexpr std::array<std::string_view, 10> kMix = {"GET",    "GET",    "MGET", "SET", "SET",
                                                     "APPEND", "APPEND", "MSET", "DEL", "NX"};
  const std::string_view name = Random().Pick(kMix);
  Request request{.words = {std::string(name == "NX" ? "SET" : name)}};
  // Any read may have seen a removal, so each one with an unknown outcome doubles the work of checking its key. Keys
  // that may be removed are therefore used for only a second.
  const bool may_be_removed = name == "DEL" || name == "NX" || Random().Chance(0.2);
  const std::string prefix =
      may_be_removed ? std::to_string(Now().time_since_epoch() / std::chrono::seconds(1)) + ':' : "";
  for (int keys = name.starts_with('M') ? 2 : 1; keys > 0; --keys) {
    Invocation& operation = request.operations.emplace_back();
    operation.set_id(++operations_);
    operation.set_key(request.words.emplace_back(prefix + std::to_string(Random().Below(Params<RaftParams>().keys()))));
    if (name.ends_with("GET")) continue;
    operation.set_function(name == "APPEND" ? Invocation::APPEND
                           : name == "NX"   ? Invocation::COMPARE_AND_SET
                                            : Invocation::WRITE);
    // To the model, an absent key has the empty value.
    operation.set_value(name == "DEL" ? "" : request.words.emplace_back(DrawValue()));
    if (name != "NX") continue;
    operation.set_expected("");
    request.words.emplace_back("NX");
  }
  return request;
}

Task<bool> RedisClient::Exchange(ByteStream stream, std::vector<Request> requests) {
  std::string bytes;
  for (const Request& request : requests) {
    bytes += resp::EncodeRequest(request.words);
    for (const Invocation& operation : request.operations) Publish(operation);
  }
  co_await stream.Write(std::move(bytes));
  std::string received;
  size_t answered = 0;
  while (answered < requests.size()) {
    const std::optional<std::string> more = co_await stream.Read();
    if (!more) break;
    std::string_view rest = received += *more;
    while (const std::optional<resp::Reply> reply = resp::TakeReply(rest)) Complete(requests.at(answered++), &*reply);
    received.erase(0, received.size() - rest.size());
  }
  for (size_t index = answered; index < requests.size(); ++index) Complete(requests[index], nullptr);
  co_return answered == requests.size();
}

void RedisClient::Complete(const Request& request, const resp::Reply* reply) {
  const bool is_error = reply != nullptr && reply->kind == Kind::kError;
  if (reply != nullptr) (is_error ? kErrors : kReplies).Add();
  for (size_t index = 0; index < request.operations.size(); ++index) {
    const Invocation& operation = request.operations[index];
    Completion completion;
    completion.set_id(operation.id());
    if (reply == nullptr || (is_error && reply->text.starts_with("TIMEOUT"))) {
      completion.set_outcome(Completion::UNKNOWN);
    } else if (is_error || (operation.function() == Invocation::COMPARE_AND_SET && reply->kind == Kind::kNull)) {
      completion.set_outcome(Completion::FAILED);
    } else if (operation.function() == Invocation::READ) {
      completion.set_value(reply->kind == Kind::kArray ? reply->elements.at(index).text : reply->text);
    }
    Publish(completion);
  }
}

}  // namespace raft
