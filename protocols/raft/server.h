#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "api/manyways.h"
#include "protocols/raft/changes.h"
#include "protocols/raft/configuration.h"
#include "protocols/raft/entry_log.h"
#include "protocols/raft/first_voters.h"
#include "protocols/raft/garbage.h"
#include "protocols/raft/known_disks.h"
#include "protocols/raft/raft.pb.h"
#include "protocols/raft/redis_front_end.h"
#include "protocols/raft/snapshot_files.h"
#include "protocols/raft/store.h"
#include "protocols/raft/store_copy.h"
#include "protocols/raft/transfer.h"

namespace raft {

using manyways::Address;
using manyways::Caller;

// A server's timers.
struct ElectionTimeout {};
struct HeartbeatDue {};
struct QuorumCheckDue {};
// The leader's own write of this entry has become durable.
struct Durable {
  uint64_t index;
  uint64_t term;
};

// A server of Ongaro and Ousterhout's Raft, with the pre-vote, the sessions, the changes of membership and the
// transfer of leadership of Ongaro's dissertation.
//
// No handler waits for the disk before it replies, because Disk holds each message back until the writes before it are
// durable.
//
// A role is one class, because the runtime calls its handlers and they all share its state. Its source files follow the
// sections of the protocol's description.
class Server : public manyways::Node, private Replica {
 public:
  using Messages = manyways::MessageList<RequestVote, AppendEntries, InstallSnapshot, Appended, Command, Answer>;
  using Timers = manyways::MessageList<ElectionTimeout, HeartbeatDue, QuorumCheckDue, Durable, FrontEndDue>;

  static manyways::Duration LeastTimeout(const RaftParams& params) {
    return manyways::ToDuration(params.election_timeout());
  }

  Server();

  // election.cc
  std::optional<Vote> On(Address from, const RequestVote& request);
  void On(const ElectionTimeout& timeout);
  // following.cc
  void On(const Caller& from, const AppendEntries& request);
  std::optional<Appended> On(Address from, const InstallSnapshot& request);
  // leading.cc
  void On(Address from, const Appended& reply);
  void On(const Caller& client, const Command& command);
  void On(const HeartbeatDue& due);
  void On(const QuorumCheckDue& due);
  void On(const Durable& write);
  // sending_snapshots.cc
  void OnBroken(Address peer) override;
  // serving_redis.cc
  void OnStart() override;
  void On(Address from, const Answer& answer);
  void On(const FrontEndDue& due);
  void OnStreamOpened(manyways::ByteStream stream) override { front_end_->Admit(stream); }
  void OnStreamBytes(manyways::ByteStream stream) override { front_end_->Serve(stream); }
  void OnStreamEnded(manyways::ByteStream stream) override { front_end_->Serve(stream); }
  void OnStreamRoom(manyways::ByteStream stream) override { front_end_->Serve(stream); }
  void OnStreamFailed(manyways::ByteStream stream) override { front_end_->Serve(stream); }

  // saving.cc
  explicit Server(const ServerState& saved);
  ServerState Save() const;
  bool CanSave() const;
  std::string DescribeState() const override;

  // changing_members.cc
  // Returns the configuration that is in force at this server. It may not be committed yet.
  const Configuration& configuration() const;

  bool leads() const { return leadership_ != nullptr; }
  uint64_t term() const override { return ballot_.term(); }
  uint64_t applied() const override { return applied_; }

 private:
  struct Follower {
    uint64_t next;
    uint64_t matched = 0;
    bool has_answered = true;  // Whether it has replied since the leader's last quorum check.
    manyways::Time snapshot_due = {};
    uint32_t denials = 0;  // Consecutive rejections of entries that it had already acknowledged.
    // Over a connection, a follower gets no entries while the leader is finding out where their logs match.
    bool is_probed = false;
    uint64_t round = 0;  // The latest round of heartbeats that it has answered.
    manyways::Time heard_at = {};
    std::unique_ptr<OutgoingTransfer> transfer = nullptr;
  };
  // A server's request for a read index.
  struct Reader {
    uint64_t ticket;
    uint64_t round;
  };
  struct Leadership {
    std::map<Address, Follower> followers = {};    // The other voters, a learner, and a server that is being removed.
    uint64_t durable = 0;                          // The last index of the leader's own log that is durable.
    std::multimap<uint64_t, Caller> clients = {};  // The waiting clients, keyed by the log index of their commands.
    manyways::TimerId heartbeat = {};
    manyways::TimerId quorum_check = {};
    uint32_t transfers = 0;
    uint64_t round = 0;
    std::map<Address, Reader> readers = {};
    Changes changes = {};
    Address successor = {};  // Null unless the leader is handing over.
  };

  explicit Server(const Snapshot& last_part);
  static const RaftParams& params() { return Params<RaftParams>(); }
  static bool IsServer(Address node) { return Members("server").contains(node); }
  // Batches of Redis's writes do not fit into datagrams, so with a front end all entries travel over connections.
  static bool ServesRedis() { return params().has_redis_port(); }

  // election.cc
  void AwaitLeader();
  void RestartElectionTimer();
  bool MayCampaign() const;
  manyways::Task<> Campaign();
  manyways::Task<> StandForElection();
  manyways::Task<bool> FindsNoCluster();
  RequestVote VoteRequest(uint64_t for_term, bool trial) const;
  manyways::Task<bool> Canvass(uint64_t for_term, bool trial);
  // Adopts `other` and becomes a follower, if that term is later than the server's own.
  void NoteTerm(uint64_t other);
  void SaveBallot(uint64_t new_term, std::optional<Address> candidate);

  // following.cc
  // Handles a message from a leader. Returns false if the sender's term is out of date.
  bool HearLeader(Address from, uint64_t its_term);
  void TakeNotice(Address from, const AppendEntries& notice);
  std::optional<Appended> Append(Address from, const AppendEntries& request);
  Appended TakePiece(const InstallSnapshot& request);
  Appended Reply(bool matches, uint64_t index) const;

  // leading.cc
  void Lead();
  void StopLeading();
  static manyways::Task<> Relay(Caller client, Address leader, Command command);
  bool IsTooFarAhead() const;
  // Returns the index of an earlier attempt at the same operation, if that is not committed yet.
  std::optional<uint64_t> UncommittedAttemptAt(const Command& command) const;
  void Propose(const Command& command);
  void Propose(Entry entry);
  void Replicate(Address to, Follower& follower);
  void TakeReply(Address from, Follower& follower, const Appended& reply);
  // Returns the greatest value that a majority of the voters have reached. `own` is the leader's value.
  uint64_t ReachedByMajority(uint64_t own, uint64_t Follower::* value) const;
  void AdvanceCommit();

  // judging_changes.cc
  void TakeMembershipRequest(Address server, const Command& command);
  void JudgeWaitingChanges();
  // Returns the reply if the request is refused, or needs no change.
  std::optional<std::string> ReplyWithoutChange(const Change& change) const;
  bool IsResponsive(Address server) const;
  bool HasResponsiveMajority(const Configuration& voters) const;
  bool HasHeardFromThoseNeeded(const Change& change) const;
  void ReplyToChange(Change change, std::string reply);
  void TellAsker(const Change& change);

  // changing_members.cc
  const Configuration& committed_configuration() const;
  // This may drop followers or end the leadership, so call it only at the end of a handler.
  void AdvanceMembership();
  bool MayBeginChange(const Change& change) const;
  void BeginChange(Change waiting);
  void AdvanceChange(Change& change);
  void AdvanceLearner(Change& change);
  void ProposeConfiguration(Change& change);
  void EndChange(std::string reply);
  void UpdateFollowers();
  void NotifyOutsiders();

  // handing_over.cc
  void HandOver(Address successor);
  void Resign();
  void TakeOver();

  // confirming.cc
  void BeginRound();
  uint64_t ConfirmedRound() const;
  void AnswerReaders();

  // serving_redis.cc
  Address Leader() const override { return leads() ? Self() : leader_; }
  const Store& store() const override { return store_; }
  ServerInfo Info() const override;
  bool Submit(const Command& command) override;
  // Returns false if the command is refused or dropped.
  bool TakeFromFrontEnd(Address server, const Command& command);
  void AnswerFrontEnd(Address server, const Answer& answer);

  // sending_snapshots.cc
  void BeginTransfer(Address to, Follower& follower);
  void TakeReceipt(Follower& follower, const Appended::Receipt& receipt);
  static void EndTransfer(Follower& follower);

  // applying.cc
  void CommitThrough(uint64_t index);
  bool IsSnapshotDue() const;
  void SaveNextPart();
  // Abandons the snapshot that is being written to the disk, whether it is the server's own or one from the leader.
  void AbandonSnapshot();
  void Install(const Snapshot& last_part, Store earlier_parts);

  Ballot ballot_;
  FirstVoters first_voters_;
  KnownDisks known_disks_;
  EntryLog log_;
  Store store_;
  uint64_t applied_;  // Also the commit index, since entries are applied as soon as they are committed.
  Garbage garbage_;

  SnapshotFiles snapshot_files_;
  // The server's own snapshot, and one from the leader. At most one of them is being written to `snapshot_files_`.
  std::optional<StoreCopy> saving_;
  std::optional<IncomingTransfer> incoming_;
  manyways::TimerId next_part_{};

  Address leader_;
  manyways::Time leader_heard_at_;
  manyways::TimerId election_timer_{};
  manyways::TaskId campaign_{};
  std::unique_ptr<Leadership> leadership_;    // Null unless this server is the leader.
  std::unique_ptr<RedisFrontEnd> front_end_;  // Null unless ServesRedis().
};

}  // namespace raft
