#pragma once

#include <cstddef>
#include <cstdint>
#include <map>

#include "protocols/raft/membership_requests.h"
#include "protocols/raft/read_batches.h"
#include "protocols/raft/redis_connection.h"
#include "protocols/raft/replica.h"
#include "protocols/raft/write_batches.h"

namespace raft {

// The front end's timer, which runs while commands wait for the cluster.
struct FrontEndDue {};

// A server's Redis port. It wires the clients' connections to the batches of their reads and writes, and to
// their membership requests.
class RedisFrontEnd {
 public:
  // Throws std::invalid_argument if the scenario does not allow a front end.
  static void Listen();

  explicit RedisFrontEnd(Replica& replica, const FrontEndState& saved = {});
  RedisFrontEnd(const RedisFrontEnd&) = delete;
  RedisFrontEnd& operator=(const RedisFrontEnd&) = delete;
  FrontEndState Save() const;

  size_t clients() const { return connections_.size(); }
  uint64_t held_bytes() const { return held_bytes_; }

  // These four only take note. Call Advance() afterwards, when the server's state is whole.
  void Admit(manyways::ByteStream stream) { connections_.try_emplace(stream, stream); }
  void Take(const Answer& answer);
  void NoteBrokenLeader() { writes_.Repeat(); }
  void NoteTimer() { has_timer_ = false; }
  // Does what can be done for one client, whose stream has news.
  void Serve(manyways::ByteStream stream);
  void Advance();

 private:
  using Connections = std::map<manyways::ByteStream, RedisConnection>;

  // `held_bytes` is what the connection contributes to held_bytes_.
  void Serve(Connections::iterator entry, uint64_t held_bytes);
  void Remove(Connections::iterator entry);

  Replica& replica_;
  Connections connections_;
  uint64_t held_bytes_ = 0;  // The sum over the connections.
  GroupOutcomes outcomes_;   // Empty between handlers.
  WriteBatches writes_;
  ReadBatches reads_;
  MembershipRequests membership_;
  bool has_timer_;
};

}  // namespace raft
