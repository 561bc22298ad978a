// A server's state: recovering it, applying entries to it, and its snapshots.

#include <string>
#include <string_view>
#include <utility>

#include "protocols/raft/facts.h"
#include "protocols/raft/server.h"

namespace raft {
namespace {

using manyways::Disk;

constexpr uint64_t kLargeLogBytes = 64 << 20;

const manyways::FaultPoint kEarlySnapshot("early_snapshot");

// Throws DamagedFile if the file exists. Load() treats an empty file as missing, but this protocol never leaves an
// empty file, so one that exists although nothing was loaded is damaged.
void RequireAbsent(std::string_view file) {
  if (Disk::Read(file, 0, 0)) throw manyways::DamagedFile("file \"" + std::string(file) + "\": is empty");
}

}  // namespace

Server::Server() : Server(Disk::Load<Snapshot>(SnapshotFiles::kFile).value_or(Snapshot())) {}

Server::Server(const Snapshot& last_part)
    : ballot_(Disk::Load<Ballot>("ballot").value_or(Ballot())),
      log_(last_part.index(), last_part.term()),
      applied_(last_part.index()),
      snapshot_files_(last_part.earlier()) {
  if (applied_ == 0) RequireAbsent(SnapshotFiles::kFile);
  if (term() == 0) RequireAbsent("ballot");
  snapshot_files_.MergeEarlierPartsInto(store_);
  store_.Merge(last_part);
  // This is the last read, so that a trace of a build without it still replays.
  first_voters_.Recover();
  // The disk may be from a build that did not record them.
  if (term() > 0) first_voters_.Remember();
  // A crash may have kept an entry but lost the ballot of its term. In that case nothing was sent in that term.
  if (log_.last_term() > term()) SaveBallot(log_.last_term(), std::nullopt);
}

void Server::CommitThrough(uint64_t index) {
  if (index <= applied_) return;
  while (applied_ < index) {
    const Entry& entry = log_[++applied_];
    Publish(Applied{applied_, entry.term(), term(), static_cast<uint64_t>(entry.configuration().voters_size())});
    if (entry.has_configuration()) store_.set_configuration(entry.configuration());
    if (!entry.has_command()) continue;
    const Answer answer = store_.Apply(entry.command(), applied_);
    if (front_end_ != nullptr) front_end_->Take(answer);
    if (!leads()) continue;
    while (const auto client = leadership_->clients.extract(applied_)) ReplyTo(client.mapped(), answer);
  }
  if (leads() && !leadership_->readers.empty()) AnswerReaders();
  if (front_end_ != nullptr) front_end_->Advance();
  garbage_.FreeSome();
  if (saving_ || (!IsSnapshotDue() && !kEarlySnapshot.Strikes())) return;
  AbandonSnapshot();
  saving_.emplace(store_);
  SaveNextPart();
}

// A snapshot waits until the log has grown by the size of the last one, which keeps the cost of snapshots proportional
// to that of the log. The threshold differs a little between servers, so that their disks are not all busy at once.
bool Server::IsSnapshotDue() const {
  const uint64_t last_bytes = snapshot_files_.earlier().bytes();
  const bool has_large_entries = ServesRedis() && log_.growth() >= kLargeLogBytes;
  return (applied_ - log_.base() >= params().entries_per_snapshot() || has_large_entries) &&
         log_.growth() >= last_bytes + last_bytes * (Self().member() % 8) / 8;
}

void Server::SaveNextPart() {
  Snapshot part = saving_->NextPart(applied_, log_.TermAt(applied_));
  const bool is_last = IsLastPart(part);
  snapshot_files_.Add(std::move(part), Disk::kAtNextSync);
  if (is_last) {
    saving_.reset();
    garbage_.Add(log_.Compact(applied_, log_.TermAt(applied_)));
  } else {
    next_part_ = Disk::Sync([this] { SaveNextPart(); });
  }
}

void Server::AbandonSnapshot() {
  if (saving_) Cancel(next_part_);
  saving_.reset();
  if (incoming_) incoming_->store().ThrowInto(garbage_);
  incoming_.reset();
  snapshot_files_.Abandon();
}

void Server::Install(const Snapshot& last_part, Store earlier_parts) {
  Publish(InstalledSnapshot{});
  snapshot_files_.Add(last_part, Disk::kBeforeSending);
  garbage_.Add(log_.Compact(last_part.index(), last_part.term()));
  store_.ThrowInto(garbage_);
  store_ = std::move(earlier_parts);
  store_.Merge(last_part);
  applied_ = last_part.index();
}

}  // namespace raft
