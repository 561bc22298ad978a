#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "api/address.h"

namespace manyways {

// What one member knows of the moves that `readdress` faults have caused. Each member's moves are numbered from 1.
class KnownMoves {
 public:
  explicit KnownMoves(uint32_t member) : member_(member) {}

  // Notes a move of this member, and returns its number.
  uint32_t Move();
  // Notes a move of another member. Returns false if that move, or a later one, is known.
  bool Learn(uint32_t mover, uint32_t move);
  // Notes that `peer` learnt of this member's move when it had sent `sent` messages.
  void Confirm(uint32_t peer, uint32_t move, uint64_t sent);

  // Whether `peer` has this member's present address.
  bool IsKnownTo(uint32_t peer) const { return own_moves_ == 0 || peer == member_ || sent_before_.contains(peer); }
  // Whether the datagram of `peer` with this count was sent to the present address.
  bool Arrives(uint32_t peer, uint64_t count) const;

  // Returns nothing if the member is not known to have moved.
  std::optional<Endpoint> EndpointOf(uint32_t member) const;
  // The number of the last known move of each member that has moved, including this one.
  const std::map<uint32_t, uint32_t>& counts() const { return counts_; }

 private:
  uint32_t member_;
  uint32_t own_moves_ = 0;
  std::map<uint32_t, uint32_t> counts_;
  std::map<uint32_t, uint64_t> sent_before_;  // By peer, once it has confirmed this member's last move.
};

}  // namespace manyways
