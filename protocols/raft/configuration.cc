#include "protocols/raft/configuration.h"

namespace raft {
namespace {

// A request is repeated for only a few seconds after its change, in which time few other changes can follow.
constexpr int kMaxTickets = 32;

}  // namespace

Configuration Changed(Configuration configuration, const Change& change) {
  auto& voters = *configuration.mutable_voters();
  if (change.request().kind() == MembershipRequest::ADD) {
    voters.Add(change.request().server());
    std::sort(voters.begin(), voters.end());
  } else {
    voters.erase(std::find(voters.begin(), voters.end(), change.request().server()));
  }
  auto& tickets = *configuration.mutable_tickets();
  if (tickets.size() >= kMaxTickets) tickets.erase(tickets.begin());
  tickets.Add(change.ticket());
  return configuration;
}

}  // namespace raft
