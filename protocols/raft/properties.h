#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "api/manyways.h"
#include "protocols/raft/facts.h"
#include "protocols/raft/raft.pb.h"

namespace raft {

inline bool IsOperator(manyways::Address node) { return manyways::Environment::Members("operator").contains(node); }

inline bool IsClient(manyways::Address node) {
  return !manyways::Environment::Members("server").contains(node) && !IsOperator(node);
}

// A property that fails at the first call of Complain(), and keeps that call's text as its explanation.
class Invariant : public manyways::Property {
 public:
  bool Holds() const override { return complaint_.empty(); }
  std::string Explain() const override { return complaint_; }

 protected:
  void Complain(manyways::Address server, const std::string& text);

 private:
  std::string complaint_;
};

class OneLeaderATerm : public Invariant {
 public:
  using Facts = manyways::MessageList<Leads>;

  void On(manyways::Address server, const Leads& fact);

 private:
  std::set<uint64_t> terms_;
};

// Raft's Log Matching property: if two logs have an entry with the same index and term, they are identical up to that
// entry. By induction, it is enough to check that such entries have the same command, and that the entries before them
// have the same term.
class LogsMatch : public Invariant {
 public:
  using Facts = manyways::MessageList<Logged>;

  void On(manyways::Address server, const Logged& fact);

 private:
  std::map<std::pair<uint64_t, uint64_t>, Logged> entries_;  // Keyed by index and term.
};

// All servers apply the same entry at each index (State Machine Safety), and every leader of a later term has that
// entry (Leader Completeness).
class NoCommittedEntryLost : public Invariant {
 public:
  using Facts = manyways::MessageList<Logged, Applied, Leads>;

  void On(manyways::Address server, const Logged& fact);
  void On(manyways::Address server, const Applied& fact);
  void On(manyways::Address server, const Leads& fact);

 private:
  std::map<std::pair<uint64_t, uint64_t>, uint64_t> previous_terms_;  // Keyed by index and term.
  std::map<uint64_t, Applied> committed_;                             // Keyed by index.
};

// Every client that is up has completed an operation that it began after the faults healed, or has none left to do. If
// an operator is up, the voters have also changed since then. Members that stay broken are left out.
class Progress : public manyways::Property {
 public:
  using Facts = manyways::MessageList<manyways::Invocation, manyways::Completion, Finished, Applied>;

  void OnStart(manyways::Address node) override;
  void OnCrash(manyways::Address node) override { waiting_.erase(node); }
  void On(manyways::Address client, const manyways::Invocation& operation);
  void On(manyways::Address client, const manyways::Completion& completion);
  void On(manyways::Address client, const Finished& /*fact*/) { waiting_.erase(client); }
  void On(manyways::Address server, const Applied& fact);

  bool Holds() const override { return waiting_.empty(); }
  std::string Explain() const override;

 private:
  std::map<manyways::Address, bool> waiting_;  // For each client, whether its latest operation began after healing.
  uint64_t last_change_ = 0;                   // The index of the latest configuration that any server has applied.
};

// The voters have become both more and fewer. Without a Redis port they cannot change, and nothing is left to reach.
class MembershipExercised : public manyways::Property {
 public:
  using Facts = manyways::MessageList<Applied>;

  void On(manyways::Address server, const Applied& fact);
  bool Holds() const override { return (has_grown_ && has_shrunk_) || !Params<RaftParams>().has_redis_port(); }

 private:
  // The latest configuration that any server has applied, or else the first voters.
  uint64_t index_ = 0;
  uint64_t voters_ = Params<RaftParams>().has_voters() ? Params<RaftParams>().voters() : Members("server").size();
  bool has_grown_ = false;
  bool has_shrunk_ = false;
};

template <typename Fact>
class Happened : public manyways::Property {
 public:
  using Facts = manyways::MessageList<Fact>;

  void On(manyways::Address /*server*/, const Fact& /*fact*/) { has_happened_ = true; }
  bool Holds() const override { return has_happened_; }

 private:
  bool has_happened_ = false;
};

}  // namespace raft
