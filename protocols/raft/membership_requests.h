#pragma once

#include <string>
#include <utility>

#include "protocols/raft/raft.pb.h"
#include "protocols/raft/replica.h"

namespace raft {

// Passes the RAFT commands of a server's Redis clients to the leader, again and again, until each has its reply or is
// overdue.
class MembershipRequests {
 public:
  MembershipRequests(Replica& replica, GroupOutcomes& outcomes, MembershipRequestsState saved)
      : replica_(replica), outcomes_(outcomes), state_(std::move(saved)) {}
  const MembershipRequestsState& state() const { return state_; }

  void Add(CommandGroup group);
  // Ignores an answer that is not for one of the requests.
  void Take(const Answer& answer);
  // Gives up what is overdue, and sends the other requests if that is due.
  void Advance();
  bool is_idle() const { return state_.requests().empty(); }

 private:
  using Request = MembershipRequestsState::Request;

  void Submit(Request& request);
  void GiveUp(Request& request);
  void Finish(Request& request, GroupOutcome::Kind kind, std::string reply = {});

  Replica& replica_;
  GroupOutcomes& outcomes_;
  MembershipRequestsState state_;
};

}  // namespace raft
