// A server's state: recovering it, applying entries to it, and its snapshots.

#include <string_view>

#include "protocols/raft/facts.h"
#include "protocols/raft/server.h"

namespace raft {
namespace {

using manyways::Disk;

constexpr std::string_view kSnapshotFile = "snapshot";

const manyways::FaultPoint kEarlySnapshot("early_snapshot");

}  // namespace

Server::Server() : Server(Disk::Load<Snapshot>(kSnapshotFile).value_or(Snapshot())) {}

Server::Server(const Snapshot& snapshot)
    : ballot_(Disk::Load<Ballot>("ballot").value_or(Ballot())),
      log_(snapshot.index(), snapshot.term()),
      store_(snapshot),
      applied_(snapshot.index()) {
  // An entry may have outlived the ballot of its term. Then nothing was sent in that term.
  if (log_.last_term() > term()) SaveBallot(log_.last_term(), std::nullopt);
}

void Server::CommitThrough(uint64_t index) {
  if (index <= applied_) return;
  while (applied_ < index) {
    const Entry& entry = log_[++applied_];
    Publish(Applied{applied_, entry.term(), term()});
    if (!entry.has_command()) continue;
    const Answer answer = store_.Apply(entry.command(), applied_);
    if (!leads()) continue;
    if (const auto client = leadership_->clients.extract(applied_)) ReplyTo(client.mapped(), answer);
  }
  if (applied_ - log_.base() < params().entries_per_snapshot() && !kEarlySnapshot.Strikes()) return;
  Disk::Save(kSnapshotFile, TakeSnapshot(), Disk::kAtNextSync);
  log_.Compact(applied_, log_.TermAt(applied_));
}

Snapshot Server::TakeSnapshot() const {
  Snapshot snapshot;
  snapshot.set_index(applied_);
  snapshot.set_term(log_.TermAt(applied_));
  store_.WriteTo(snapshot);
  return snapshot;
}

void Server::Install(const Snapshot& snapshot) {
  Publish(InstalledSnapshot{});
  Disk::Save(kSnapshotFile, snapshot);
  log_.Compact(snapshot.index(), snapshot.term());
  store_ = Store(snapshot);
  applied_ = snapshot.index();
}

}  // namespace raft
