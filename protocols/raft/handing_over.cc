// How a leader passes its role to another server, as in section 3.10 of Ongaro's dissertation.

#include "protocols/raft/server.h"

namespace raft {

// From now on the leader takes no commands, so that the successor can get the whole log. Replicate() marks the request
// that completes it.
void Server::HandOver(Address successor) {
  leadership_->successor = successor;
  Replicate(successor, leadership_->followers.at(successor));
}

// If the successor does not take over, an ordinary election follows.
void Server::Resign() {
  Log() << "resigns, since it is no longer a member";
  Address successor;
  uint64_t furthest = 0;
  for (const auto& [address, follower] : leadership_->followers) {
    if (!IsVoter(configuration(), address) || follower.matched <= furthest) continue;
    successor = address;
    furthest = follower.matched;
  }
  if (successor) HandOver(successor);
  StopLeading();
}

// It skips the trial, which the other servers would refuse because they still hear their leader.
void Server::TakeOver() {
  if (MayCampaign()) campaign_ = Spawn(StandForElection());
}

}  // namespace raft
