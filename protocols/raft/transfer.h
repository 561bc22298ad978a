#pragma once

// The transfer of a snapshot to a follower, in pieces that each fit into a reliable message.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "api/manyways.h"
#include "protocols/raft/raft.pb.h"
#include "protocols/raft/store.h"
#include "protocols/raft/store_copy.h"

namespace raft {

// The leader's end of a transfer. It relies on the connection for ordering and retransmission. If the connection
// breaks, the leader starts a new transfer.
class OutgoingTransfer {
 public:
  // An upper bound on the bytes that a transfer's message takes in addition to the piece's data.
  static constexpr size_t kOverheadBytes = 48;

  // `header` has the fields that all messages of the transfer share.
  OutgoingTransfer(manyways::Address to, InstallSnapshot header, uint32_t number, Store& store)
      : to_(to), header_(std::move(header)), number_(number), copy_(store) {}

  // Sends as many pieces as the window allows. `index` and `term` belong to the entry that was last applied to the
  // store. Returns true if the whole snapshot was sent in one message, for which no receipt will come.
  bool SendMore(uint64_t index, uint64_t term);
  bool IsFor(const Appended::Receipt& receipt) const { return receipt.transfer() == number_; }
  void Note(const Appended::Receipt& receipt);
  uint64_t received() const { return received_; }
  // Sends an empty piece if no receipt has arrived since the previous call. Call it periodically: if the follower's
  // machine has died, all pieces in flight are lost, and only sending more reveals that.
  void AskIfSilent();

 private:
  void SendPiece(size_t size);

  manyways::Address to_;
  InstallSnapshot header_;
  uint32_t number_;
  StoreCopy copy_;
  std::string part_;  // The encoded part that is being sent.
  size_t sent_of_part_ = 0;
  bool is_last_part_ = false;
  uint64_t sent_ = 0;
  uint64_t received_ = 0;
  bool has_heard_ = true;
};

// The follower's end of a transfer.
class IncomingTransfer {
 public:
  IncomingTransfer(uint64_t term, uint32_t number) : term_(term), number_(number) {}

  bool Awaits(const InstallSnapshot& request) const;
  // Adds a piece for which Awaits() is true. If the piece completes a part, sets `part` to that part. Returns false if
  // the completed part cannot be parsed.
  bool Take(const InstallSnapshot::Piece& piece, std::optional<Snapshot>& part);

  // Returns the store into which the caller merges the parts received so far.
  Store& store() { return store_; }

 private:
  uint64_t term_;
  uint32_t number_;
  uint64_t received_ = 0;
  std::string unfinished_;
  Store store_;
};

}  // namespace raft
