// How a leader brings up to date a follower whose next entry is no longer in the log.

#include <memory>

#include "protocols/raft/server.h"

namespace raft {

void Server::BeginTransfer(Address to, Follower& follower) {
  if (MaxReliableBytes() <= OutgoingTransfer::kOverheadBytes) {
    Log(manyways::Severity::kError) << to << " needs a snapshot, but connections.max_message_bytes is not above "
                                    << OutgoingTransfer::kOverheadBytes;
    return EndTransfer(follower);
  }
  InstallSnapshot header;
  header.set_term(term());
  header.set_first_voters(first_voters_.CountToTell());
  follower.transfer = std::make_unique<OutgoingTransfer>(to, header, ++leadership_->transfers, store_);
  if (follower.transfer->SendMore(applied_, log_.TermAt(applied_))) EndTransfer(follower);
}

void Server::TakeReceipt(Follower& follower, const Appended::Receipt& receipt) {
  if (!follower.transfer || !follower.transfer->IsFor(receipt)) return;
  if (receipt.is_over()) return EndTransfer(follower);
  follower.transfer->Note(receipt);
  follower.transfer->SendMore(applied_, log_.TermAt(applied_));
}

// Delays the next transfer, so that rejections from the follower that are still in flight do not start one.
void Server::EndTransfer(Follower& follower) {
  follower.transfer.reset();
  follower.snapshot_due = Now() + 4 * LeastTimeout(params());
}

void Server::OnBroken(Address peer) {
  if (front_end_ != nullptr && peer == leader_) front_end_->NoteBrokenLeader();
  if (!leads()) return;
  const auto follower = leadership_->followers.find(peer);
  if (follower == leadership_->followers.end()) return;
  follower->second.transfer.reset();
  follower->second.is_probed = ServesRedis();
}

}  // namespace raft
