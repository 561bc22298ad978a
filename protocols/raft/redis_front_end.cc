#include "protocols/raft/redis_front_end.h"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

namespace raft {
namespace {

using manyways::ByteStream;
using manyways::Node;

// When all clients together hold more than this, the one that holds most is evicted.
constexpr uint64_t kMaxHeldBytes = 256 << 20;
// Enough for a batch that ends with the largest request, behind other entries.
constexpr size_t kMinMessageBytes = 2 * resp::kMaxRequestBytes;

}  // namespace

void RedisFrontEnd::Listen() {
  const uint64_t port = uint64_t{Node::Params<RaftParams>().redis_port()} + Node::Self().member();
  if (port > UINT16_MAX) throw std::invalid_argument("params.redis_port plus the server's number is over 65535");
  if (Node::MaxReliableBytes() < kMinMessageBytes) {
    throw std::invalid_argument("params.redis_port needs a connections.max_message_bytes of at least " +
                                std::to_string(kMinMessageBytes));
  }
  ByteStream::Listen(static_cast<uint16_t>(port));
  Node::Log() << "takes Redis clients on "
              << manyways::Endpoint{Node::EndpointOf(Node::Self()).ip, static_cast<uint16_t>(port)};
}

RedisFrontEnd::RedisFrontEnd(Replica& replica, const FrontEndState& saved)
    : replica_(replica),
      writes_(replica, outcomes_, saved.writes()),
      reads_(replica, outcomes_, saved.reads()),
      membership_(replica, outcomes_, saved.membership()),
      has_timer_(saved.has_timer()) {
  for (const FrontEndState::Client& client : saved.clients()) {
    held_bytes_ +=
        connections_.try_emplace(ByteStream(manyways::StreamId{client.stream()}), client).first->second.held_bytes();
  }
}

FrontEndState RedisFrontEnd::Save() const {
  FrontEndState saved;
  for (const auto& [stream, connection] : connections_) connection.SaveTo(*saved.add_clients());
  *saved.mutable_writes() = writes_.state();
  *saved.mutable_reads() = reads_.state();
  *saved.mutable_membership() = membership_.state();
  saved.set_has_timer(has_timer_);
  return saved;
}

void RedisFrontEnd::Take(const Answer& answer) {
  writes_.Take(answer);
  reads_.Take(answer);
  membership_.Take(answer);
}

void RedisFrontEnd::Serve(ByteStream stream) {
  const auto entry = connections_.find(stream);
  if (entry != connections_.end()) Serve(entry, entry->second.held_bytes());
  Advance();
}

void RedisFrontEnd::Serve(Connections::iterator entry, uint64_t held_bytes) {
  const ByteStream stream = entry->first;
  RedisConnection& connection = entry->second;
  held_bytes_ -= held_bytes;
  if (std::optional<CommandGroup> group = stream.is_open() ? connection.Serve(replica_) : std::nullopt) {
    if (group->has_membership()) {
      membership_.Add(*std::move(group));
    } else {
      group->writes().empty() ? reads_.Add(*std::move(group)) : writes_.Add(*std::move(group));
    }
  }
  held_bytes_ += connection.held_bytes();
  if (!stream.is_open()) Remove(entry);
  while (held_bytes_ > kMaxHeldBytes) {
    const auto greediest =
        std::ranges::max_element(connections_, {}, [](const auto& other) { return other.second.held_bytes(); });
    greediest->second.Evict(resp::Error("OOM the server's clients have too many large requests under way"));
    Remove(greediest);
  }
}

void RedisFrontEnd::Remove(Connections::iterator entry) {
  held_bytes_ -= entry->second.held_bytes();
  writes_.Forget(entry->first);
  connections_.erase(entry);
}

void RedisFrontEnd::Advance() {
  do {
    for (const GroupOutcome& outcome : std::exchange(outcomes_, {})) {
      const auto entry = connections_.find(outcome.stream);
      if (entry == connections_.end()) continue;
      const uint64_t held_bytes = entry->second.held_bytes();
      entry->second.Take(outcome);
      Serve(entry, held_bytes);
    }
    writes_.Advance();
    reads_.Advance();
    membership_.Advance();
  } while (!outcomes_.empty());
  if ((writes_.is_idle() && reads_.is_idle() && membership_.is_idle()) || std::exchange(has_timer_, true)) return;
  Node::After(manyways::ToDuration(Node::Params<RaftParams>().retry_after()) / 4, FrontEndDue{});
}

}  // namespace raft
