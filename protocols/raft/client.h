#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "api/manyways.h"
#include "protocols/raft/raft.pb.h"

namespace raft {

// A client's timer for the next operation of its workload.
struct Turn {
  manyways::Time due;
  uint32_t done;
  manyways::Invocation::Function function;  // That of the operation before.
};

// Runs operations on the store: those of the scenario's workload, and a host program's. It tries each until it has an
// answer, and publishes both ends of it.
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
  // It has one operation at a time.
  struct Session {
    uint64_t id;
    uint64_t sequence = 0;
  };

  static const RaftParams& params() { return Params<RaftParams>(); }

  static void AwaitTurn(Turn turn);
  manyways::Task<manyways::Completion> Run(manyways::Invocation operation);
  manyways::Task<Answer> AskLeader(Command command);

  manyways::Address leader_ = Random().Pick(Members("server"));  // Its best guess.
  std::vector<Session> idle_sessions_;
  uint64_t operations_ = 0;
};

}  // namespace raft
