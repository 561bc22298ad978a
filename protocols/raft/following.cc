#include <algorithm>
#include <utility>

#include "protocols/raft/server.h"

namespace raft {

// The connection may be full of this server's own batches. A reply that is returned would then break it, whereas this
// one is only left out, and the next says as much.
void Server::On(const Caller& from, const AppendEntries& request) {
  if (!known_disks_.MayTakePart()) return;
  if (request.is_for_outsider()) return TakeNotice(from, request);
  const std::optional<Appended> reply = Append(from, request);
  if (reply) ReplyTo(from, *reply);
  if (reply && reply->matches() && request.hands_over()) TakeOver();
}

void Server::TakeNotice(Address from, const AppendEntries& notice) {
  if (!IsServer(from) || !HearLeader(from, notice.term())) return;
  first_voters_.Adopt(notice.first_voters());
  first_voters_.NoteLeftOut();
  if (incoming_) AbandonSnapshot();
}

std::optional<Appended> Server::Append(Address from, const AppendEntries& request) {
  if (!IsServer(from)) return std::nullopt;
  if (!HearLeader(from, request.term())) return Reply(false, 0);
  first_voters_.Adopt(request.first_voters());
  if (request.round() != 0) {
    Appended reply = Reply(false, 0);
    reply.set_round(request.round());
    return reply;
  }
  uint64_t index = request.previous_index();
  if (index > log_.last_index()) return Reply(false, log_.last_index());
  // What is applied is committed, and so matches.
  if (index > applied_ && log_.TermAt(index) != request.previous_term()) {
    const uint64_t stray_term = log_.TermAt(index);
    while (index > applied_ && log_.TermAt(index) == stray_term) --index;
    return Reply(false, index);
  }
  for (const Entry& entry : request.entries()) {
    if (entry.index() != ++index) return std::nullopt;
    // Only a conflict cuts the log: this request may have been overtaken by one with more entries.
    const bool is_known = index <= applied_ || (index <= log_.last_index() && log_.TermAt(index) == entry.term());
    if (!is_known) log_.Put(entry, manyways::Disk::kBeforeSending);
  }
  if (incoming_) AbandonSnapshot();  // The logs match, so it needs none.
  CommitThrough(std::min(request.commit_index(), index));
  return Reply(true, index);
}

std::optional<Appended> Server::On(Address from, const InstallSnapshot& request) {
  if (!IsServer(from) || !known_disks_.MayTakePart()) return std::nullopt;
  if (!HearLeader(from, request.term())) return Reply(false, 0);
  first_voters_.Adopt(request.first_voters());
  if (request.has_piece()) return TakePiece(request);
  if (request.snapshot().index() > applied_) {
    AbandonSnapshot();
    Install(request.snapshot(), Store());
  }
  return Reply(true, request.snapshot().index());
}

// The receipt for a part waits for the disk, and so holds the leader back to the disk's pace.
Appended Server::TakePiece(const InstallSnapshot& request) {
  const InstallSnapshot::Piece& piece = request.piece();
  if (piece.offset() == 0) {
    AbandonSnapshot();
    incoming_.emplace(request.term(), piece.transfer());
  }
  Appended reply = Reply(false, 0);
  std::optional<Snapshot> part;
  const bool fits = incoming_ && incoming_->Awaits(request) && incoming_->Take(piece, part);
  if (fits && part && IsLastPart(*part)) {
    if (part->index() > applied_) Install(*part, std::move(incoming_->store()));
    AbandonSnapshot();
    reply = Reply(true, part->index());
  } else if (fits && part) {
    incoming_->store().Merge(*part);
    snapshot_files_.Add(std::move(*part), manyways::Disk::kBeforeSending);
  }
  Appended::Receipt& receipt = *reply.mutable_receipt();
  receipt.set_transfer(piece.transfer());
  receipt.set_bytes(piece.offset() + piece.data().size());
  receipt.set_is_over(!fits || reply.matches());
  return reply;
}

bool Server::HearLeader(Address from, uint64_t its_term) {
  if (its_term < term()) return false;
  NoteTerm(its_term);
  leader_ = from;
  leader_heard_at_ = Now();
  AwaitLeader();
  garbage_.FreeSome();
  return true;
}

Appended Server::Reply(bool matches, uint64_t index) const {
  Appended reply;
  reply.set_term(term());
  reply.set_matches(matches);
  reply.set_index(index);
  return reply;
}

}  // namespace raft
