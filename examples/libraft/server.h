#pragma once

#include <concepts>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <utility>

#include "api/foreign/foreign_node.h"
#include "api/manyways.h"
#include "examples/libraft/adapter.h"
#include "examples/libraft/libraft.pb.h"
#include "examples/libraft/messages.h"

namespace libraft {

// An application of the library: a replicated key-value store, whose leader also changes the members at random.
//
// It gives the library's requests no callbacks, because 0.22 runs those only from its own backends.
class Server : public manyways::ForeignNode {
 public:
  using Messages = manyways::MessageList<Command, AppendEntries, AppendEntriesResult, RequestVote, RequestVoteResult,
                                         InstallSnapshot, TimeoutNow>;

  void OnStart() override;
  void On(const manyways::Caller& client, Command command);
  template <std::derived_from<RawBytes> M>
  void On(Address from, const M& message) {
    if (!Members("server").contains(from)) return;
    if (std::same_as<M, TimeoutNow>) asked_in_term_ = raft_.current_term;
    adapter_.Receive(from, message);
    PublishChanges();
  }

 private:
  static const LibraftParams& params() { return Params<LibraftParams>(); }

  void Bootstrap();
  void ConnectStore();
  void OnCommitted(const Command& command);
  void PublishChanges();
  manyways::Task<> Repeat(manyways::Duration mean, void (Server::*action)());
  void ChangeMembers();
  void Transfer();

  Adapter adapter_;
  raft_fsm fsm_{};
  raft raft_{};
  StoreState store_;
  std::map<std::pair<uint64_t, uint64_t>, manyways::Caller> waiting_;  // Keyed by session and sequence.

  // The library points to these requests until they end.
  std::deque<struct raft_apply> proposals_;
  std::unique_ptr<raft_change> change_;
  std::unique_ptr<struct raft_transfer> transfer_;

  raft_term led_term_ = 0;
  raft_term asked_in_term_ = 0;  // The last term whose leader asked this server to take over.
  bool has_started_ = false;
  bool has_shut_down_ = false;
};

}  // namespace libraft
