#include "protocols/raft/transfer.h"

#include <algorithm>
#include <utility>

namespace raft {
namespace {

using manyways::Node;

constexpr size_t kMaxBytesInAPiece = 512 << 10;
// The limits on unacknowledged data. They bound the work of one handler, and the data that waits for the follower's
// disk.
constexpr size_t kMaxPiecesUnderWay = 64;
constexpr size_t kMaxBytesUnderWay = 1 << 20;

}  // namespace

bool OutgoingTransfer::SendMore(uint64_t index, uint64_t term) {
  const size_t piece_bytes = std::min(Node::MaxReliableBytes() - kOverheadBytes, kMaxBytesInAPiece);
  const size_t window = std::min(kMaxPiecesUnderWay * piece_bytes, kMaxBytesUnderWay);
  while (sent_ - received_ < window && (!is_last_part_ || sent_of_part_ < part_.size())) {
    if (sent_ > 0 && !Node::HasRoom(to_)) break;
    if (sent_of_part_ == part_.size()) {
      InstallSnapshot whole = header_;
      *whole.mutable_snapshot() = copy_.NextPart(index, term);
      is_last_part_ = IsLastPart(whole.snapshot());
      if (sent_ == 0 && is_last_part_ && whole.ByteSizeLong() <= Node::MaxReliableBytes()) {
        static_cast<void>(Node::SendReliably(to_, whole));
        return true;
      }
      part_ = whole.snapshot().SerializeAsString();
      sent_of_part_ = 0;
    }
    SendPiece(std::min(piece_bytes, part_.size() - sent_of_part_));
  }
  return false;
}

void OutgoingTransfer::Note(const Appended::Receipt& receipt) {
  received_ = std::clamp(receipt.bytes(), received_, sent_);
  has_heard_ = true;
}

void OutgoingTransfer::AskIfSilent() {
  if (!std::exchange(has_heard_, false) && Node::HasRoom(to_)) SendPiece(0);
}

// If the send queue is full, the piece is lost, and the follower rejects the next piece because of its offset.
void OutgoingTransfer::SendPiece(size_t size) {
  InstallSnapshot request = header_;
  InstallSnapshot::Piece& piece = *request.mutable_piece();
  piece.set_transfer(number_);
  piece.set_offset(sent_);
  piece.set_data(part_.substr(sent_of_part_, size));
  sent_ += size;
  sent_of_part_ += size;
  piece.set_ends_a_part(size > 0 && sent_of_part_ == part_.size());
  static_cast<void>(Node::SendReliably(to_, request));
}

bool IncomingTransfer::Awaits(const InstallSnapshot& request) const {
  return request.term() == term_ && request.piece().transfer() == number_ && request.piece().offset() == received_;
}

bool IncomingTransfer::Take(const InstallSnapshot::Piece& piece, std::optional<Snapshot>& part) {
  received_ += piece.data().size();
  unfinished_ += piece.data();
  return !piece.ends_a_part() || part.emplace().ParseFromString(std::exchange(unfinished_, {}));
}

}  // namespace raft
