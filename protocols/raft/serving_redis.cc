// How a server and its Redis front end work together.

#include "protocols/raft/server.h"

namespace raft {
namespace {

// A leader whose followers are this far behind ignores further batches.
constexpr size_t kMaxUncommittedBytes = 64 << 20;

}  // namespace

void Server::OnStart() {
  known_disks_.Start(term() > 0);
  AwaitLeader();
  if (!params().has_redis_port()) return;
  RedisFrontEnd::Listen();
  front_end_ = std::make_unique<RedisFrontEnd>(static_cast<Replica&>(*this));
}

void Server::On(const FrontEndDue& /*due*/) {
  front_end_->NoteTimer();
  front_end_->Advance();
}

ServerInfo Server::Info() const {
  return {.member = Self().member(),
          .leads = leads(),
          .term = term(),
          .leader = Leader(),
          .last_index = log_.last_index(),
          .commit_index = applied_,
          .snapshot_index = log_.base(),
          .clients = front_end_->clients(),
          .keys = store_.key_count(),
          .learner = leads() ? leadership_->changes.learner() : Address()};
}

bool Server::Submit(const Command& command) {
  if (leads()) return TakeFromFrontEnd(Self(), command);
  return leader_ && SendReliably(leader_, command);
}

bool Server::TakeFromFrontEnd(Address server, const Command& command) {
  const auto refuse = [&](Answer::Status status) {
    Answer answer;
    answer.set_status(status);
    answer.set_ticket(command.ticket());
    AnswerFrontEnd(server, answer);
    return false;
  };
  if (!leads()) return refuse(Answer::NOT_LEADER);
  if (command.has_membership()) {
    if (command.membership().term() != term() || !ServesRedis()) return refuse(Answer::NOT_LEADER);
    TakeMembershipRequest(server, command);
    return true;
  }
  if (command.asks_for_read_index()) {
    if (server != Self() && !leadership_->followers.contains(server)) return refuse(Answer::NOT_A_MEMBER);
    // A request that is repeated keeps its round. Otherwise it could wait for ever on a slow network.
    Reader& reader = leadership_->readers[server];
    if (reader.ticket != command.ticket()) reader = {command.ticket(), leadership_->round + 1};
    AnswerReaders();
    return true;
  }
  size_t uncommitted_bytes = 0;
  for (uint64_t index = applied_ + 1; index <= log_.last_index(); ++index) {
    // A batch that is repeated because its commit is slow must not slow that down further.
    if (log_[index].command().ticket() == command.ticket()) return true;
    uncommitted_bytes += log_[index].ByteSizeLong();
  }
  if (IsTooFarAhead() || uncommitted_bytes >= kMaxUncommittedBytes || leadership_->successor) return false;
  if (server != Self())
    leadership_->clients.emplace(log_.last_index() + 1, Caller{.address = server, .reliable = true});
  Propose(command);
  return true;
}

void Server::AnswerFrontEnd(Address server, const Answer& answer) {
  // If the queue is full, the front end asks again.
  server == Self() ? front_end_->Take(answer) : static_cast<void>(SendReliably(server, answer));
}

void Server::On(Address from, const Answer& answer) {
  if (!IsServer(from) || front_end_ == nullptr) return;
  front_end_->Take(answer);
  // A log that has a committed entry is committed up to there. This saves waiting for the leader to say so.
  const uint64_t index = answer.read_index();
  if (index > applied_ && index <= log_.last_index() && log_.TermAt(index) == answer.read_term()) CommitThrough(index);
  front_end_->Advance();
}

}  // namespace raft
