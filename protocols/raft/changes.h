#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "api/address.h"
#include "protocols/raft/raft.pb.h"

namespace raft {

// The membership requests of one leader's term: those that wait, the one that it is carrying out, and the replies that
// it has given. A request may come again after its reply, and must then not be judged anew.
class Changes {
 public:
  Changes() = default;
  explicit Changes(ChangesState saved) : state_(std::move(saved)) {}
  const ChangesState& state() const { return state_; }

  bool is_idle() const { return state_.waiting().empty() && !state_.has_current(); }
  // Returns null if no request has this ticket.
  const Change* Find(uint64_t ticket) const;
  // Returns null if no change is under way.
  Change* current() { return state_.has_current() ? state_.mutable_current() : nullptr; }
  const Change* current() const { return state_.has_current() ? &state_.current() : nullptr; }
  // Returns the server that is catching up, or the null address.
  manyways::Address learner() const;

  void AddWaiting(Change change) { *state_.add_waiting() = std::move(change); }
  std::vector<Change> TakeWaiting();
  // No change may be under way.
  Change& Begin(Change change) { return *state_.mutable_current() = std::move(change); }
  // A change must be under way.
  Change TakeCurrent();
  // The change must have its reply.
  void AddAnswered(Change change);

 private:
  ChangesState state_;
};

inline manyways::Address SubjectOf(const Change& change) {
  return manyways::Address::Member(change.request().server());
}

}  // namespace raft
