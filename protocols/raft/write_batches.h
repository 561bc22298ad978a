#pragma once

#include <cstddef>
#include <utility>

#include "protocols/raft/raft.pb.h"
#include "protocols/raft/replica.h"

namespace raft {

// Takes the writes of a server's Redis clients through the log. The writes that arrive while earlier ones are under way
// become one entry, and so share a message and a sync. Each batch runs in a session, so it is applied only once however
// often it is sent.
class WriteBatches {
 public:
  // A batch or a group takes no further write once it has this many bytes.
  static constexpr size_t kFullBytes = 1 << 20;

  WriteBatches(Replica& replica, GroupOutcomes& outcomes, WriteBatchesState saved);
  const WriteBatchesState& state() const { return state_; }

  void Add(CommandGroup group) { *state_.add_waiting() = std::move(group); }
  // Drops the writes of a client that has gone, unless they are in a batch.
  void Forget(manyways::ByteStream stream);
  // Ignores an answer that is not for one of the batches.
  void Take(const Answer& answer);
  // Makes the next Advance() send the batches again.
  void Repeat();
  // Gives up what is overdue, and makes and sends batches.
  void Advance();
  bool is_idle() const;

 private:
  using Lane = WriteBatchesState::Lane;

  void Fill(Lane& lane);
  // Returns a batch that has had no effect to the front of the queue, and gives up the lane's session.
  void PutBack(Lane& lane);
  void Finish(Lane& lane, GroupOutcome::Kind kind, const Answer& answer = {});

  Replica& replica_;
  GroupOutcomes& outcomes_;
  WriteBatchesState state_;
};

}  // namespace raft
