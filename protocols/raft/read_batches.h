#pragma once

#include <utility>

#include "protocols/raft/raft.pb.h"
#include "protocols/raft/replica.h"

namespace raft {

// Decides when a server may answer its Redis clients' reads from its own store, as in section 6.4 of Ongaro's
// dissertation. It asks the leader for a read index, and waits until the server has applied the log that far. One
// request serves all the reads that had arrived before it.
class ReadBatches {
 public:
  ReadBatches(Replica& replica, GroupOutcomes& outcomes, ReadBatchesState saved)
      : replica_(replica), outcomes_(outcomes), state_(std::move(saved)) {}
  const ReadBatchesState& state() const { return state_; }

  void Add(CommandGroup group) { *state_.add_waiting() = std::move(group); }
  // Ignores an answer that is not for the present request.
  void Take(const Answer& answer);
  // Clears the reads that may be answered, gives up those that are overdue, and asks the leader for the others.
  void Advance();
  bool is_idle() const { return state_.asked().empty() && state_.waiting().empty(); }

 private:
  void ClearIfApplied();
  void EndAsked(GroupOutcome::Kind kind);

  Replica& replica_;
  GroupOutcomes& outcomes_;
  ReadBatchesState state_;
};

}  // namespace raft
