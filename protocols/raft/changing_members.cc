// How a leader adds and removes one server at a time, as in chapter 4 of Ongaro's dissertation. A configuration is in
// force at a server as soon as it is in that server's log.

#include <algorithm>
#include <string>
#include <utility>

#include "protocols/raft/catch_up.h"
#include "protocols/raft/membership_commands.h"
#include "protocols/raft/resp.h"
#include "protocols/raft/server.h"

namespace raft {

const Configuration& Server::configuration() const {
  const uint64_t index = log_.configuration_index();
  return index != 0 ? log_[index].configuration() : committed_configuration();
}

const Configuration& Server::committed_configuration() const {
  return store_.configuration() ? *store_.configuration() : first_voters_.configuration();
}

void Server::AdvanceMembership() {
  if (!leads() || (leadership_->changes.is_idle() && IsVoter(configuration(), Self()))) return;
  if (leadership_->changes.current() != nullptr) AdvanceChange(*leadership_->changes.current());
  // A leader that is being removed may be the only one that can commit its removal, so it stays until then.
  if (!IsVoter(configuration(), Self()) && log_.configuration_index() <= applied_) {
    Resign();
  } else {
    JudgeWaitingChanges();
    UpdateFollowers();
  }
  if (front_end_ != nullptr) front_end_->Advance();
}

bool Server::MayBeginChange(const Change& change) const {
  if (log_.configuration_index() > applied_) return false;
  // The dissertation lacks this rule. An earlier leader may have left another change in some logs, and the majorities
  // of the two new configurations need not overlap. Once an entry of this term is committed, those logs cannot win.
  return log_.TermAt(applied_) == term() && HasHeardFromThoseNeeded(change);
}

void Server::BeginChange(Change waiting) {
  Change& change = leadership_->changes.Begin(std::move(waiting));
  Log() << "begins " << TextOf(change.request());
  if (change.request().kind() == MembershipRequest::ADD) {
    *change.mutable_catch_up() = BeginCatchUp(log_.last_index());
    UpdateFollowers();
    Replicate(SubjectOf(change), leadership_->followers.at(SubjectOf(change)));
  } else if (change.request().kind() == MembershipRequest::REMOVE) {
    ProposeConfiguration(change);
  } else {
    change.set_handing_over_until(TimeIn(2 * LeastTimeout(params())));
    HandOver(SubjectOf(change));
  }
}

void Server::AdvanceChange(Change& change) {
  if (change.has_catch_up()) {
    AdvanceLearner(change);
  } else if (change.has_index() && change.index() <= applied_) {
    EndChange(resp::SimpleString("OK"));
  } else if (change.has_handing_over_until() && IsPast(change.handing_over_until())) {
    // Had the successor taken over, this server would lead no longer, and the successor would answer the request.
    leadership_->successor = {};
    EndChange(resp::Error("TIMEOUT server " + std::to_string(change.request().server()) +
                          " has not taken over in time, but may still do so"));
  }
}

void Server::AdvanceLearner(Change& change) {
  const Follower& learner = leadership_->followers.at(SubjectOf(change));
  // A transfer that has carried the store several times over is losing its race with the clients' writes.
  const uint64_t snapshot_bytes = learner.transfer ? std::min(learner.transfer->received(), 8 * store_.weight()) : 0;
  const CatchUpVerdict verdict =
      JudgeCatchUp(*change.mutable_catch_up(), log_.last_index(), learner.matched, snapshot_bytes);
  if (verdict == CatchUpVerdict::kGoesOn) return;
  if (verdict == CatchUpVerdict::kCaughtUp) return ProposeConfiguration(change);
  EndChange(resp::Error("ERR server " + std::to_string(change.request().server()) + " was not added, because it " +
                        (verdict == CatchUpVerdict::kStalled ? "is not catching up; check that it runs and is reachable"
                                                             : "is too slow to keep up with the log")));
}

void Server::ProposeConfiguration(Change& change) {
  Entry entry;
  *entry.mutable_configuration() = Changed(configuration(), change);
  change.set_index(log_.last_index() + 1);
  Propose(std::move(entry));
}

void Server::EndChange(std::string reply) {
  Change change = leadership_->changes.TakeCurrent();
  Log() << "ends " << TextOf(change.request()) << ": " << reply.substr(1, reply.size() - 3);
  ReplyToChange(std::move(change), std::move(reply));
}

// A server that is being removed gets entries until that is committed, so that it usually learns of it.
void Server::UpdateFollowers() {
  auto& followers = leadership_->followers;
  for (const Address server : Members("server")) {
    if (server == Self()) continue;
    if (IsVoter(configuration(), server) || IsVoter(committed_configuration(), server) ||
        server == leadership_->changes.learner()) {
      followers.try_emplace(server, Follower{.next = log_.last_index() + 1, .heard_at = Now()});
    } else if (const auto removed = followers.extract(server)) {
      if (removed.mapped().next > log_.base()) Replicate(server, removed.mapped());
    }
  }
}

// Outsiders can then pass on their clients' commands, and do not campaign.
void Server::NotifyOutsiders() {
  for (const Address server : Members("server")) {
    if (server == Self() || leadership_->followers.contains(server)) continue;
    AppendEntries notice;
    notice.set_term(term());
    notice.set_first_voters(first_voters_.CountToTell());
    notice.set_is_for_outsider(true);
    Send(server, notice);
  }
}

}  // namespace raft
