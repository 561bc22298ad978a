#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "api/manyways.h"
#include "protocols/raft/raft.pb.h"

namespace raft {

// With `params.relay_after`, an answer may take so many times `params.retry_after`.
inline constexpr int kMostOpenAttempts = 100;

// A client's timer for the next operation of its workload.
struct Turn {
  manyways::Time due;
  uint32_t done;
  manyways::Invocation::Function function;  // The function of the previous operation.
};

// Runs operations on the store, both for the scenario's workload and for the embedding program. A client retries each
// operation until it gets an answer, and publishes its Invocation and its Completion as facts.
class Client : public manyways::Node {
 public:
  using Messages = manyways::MessageList<manyways::Invocation>;
  using Timers = manyways::MessageList<Turn>;

  Client() = default;
  explicit Client(const ClientState& saved);
  ClientState Save() const;

  void OnStart() override;
  manyways::Task<std::optional<manyways::Completion>> On(manyways::Address from, const manyways::Invocation& operation);
  manyways::Task<> On(Turn turn);

 private:
  // A session runs one operation at a time.
  struct Session {
    uint64_t id;
    uint64_t sequence = 0;
  };

  static const RaftParams& params() { return Params<RaftParams>(); }

  static void AwaitTurn(Turn turn);
  manyways::Task<manyways::Completion> Run(manyways::Invocation operation);
  manyways::Task<Answer> AskLeader(Command command);
  static manyways::Task<Answer> AskThroughAnyServer(Command command);

  manyways::Address leader_ = Random().Pick(Members("server"));  // The client's best guess at the leader.
  std::vector<Session> idle_sessions_;
  uint64_t operations_ = 0;
};

}  // namespace raft
