#include "runtime_sim/faults/known_moves.h"

#include "runtime_core/scenario/roster.h"

namespace manyways {

uint32_t KnownMoves::Move() {
  sent_before_.clear();
  return counts_[member_] = ++own_moves_;
}

bool KnownMoves::Learn(uint32_t mover, uint32_t move) {
  uint32_t& known = counts_[mover];
  if (move <= known) return false;
  known = move;
  return true;
}

void KnownMoves::Confirm(uint32_t peer, uint32_t move, uint64_t sent) {
  if (move == own_moves_) sent_before_[peer] = sent;
}

bool KnownMoves::Arrives(uint32_t peer, uint64_t count) const {
  if (own_moves_ == 0 || peer == member_) return true;
  const auto confirmed = sent_before_.find(peer);
  return confirmed != sent_before_.end() && count > confirmed->second;
}

// Only the address's first byte changes, so no two members meet, and it stays below that of loopback.
std::optional<Endpoint> KnownMoves::EndpointOf(uint32_t member) const {
  constexpr uint32_t kNetworks = 100;
  const auto known = counts_.find(member);
  if (known == counts_.end()) return std::nullopt;
  const Endpoint first = MadeUpEndpoint(member);
  return Endpoint::Ipv4(first.ipv4() + ((1 + (known->second - 1) % kNetworks) << 24), first.port);
}

}  // namespace manyways
