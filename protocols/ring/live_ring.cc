#include "protocols/ring/live_ring.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace ring {

using manyways::Address;
using manyways::Environment;

LiveRing::LiveRing()
    : member_at_(Environment::Members().size()), position_of_(member_at_.size()), up_(member_at_.size() / 64 + 1) {
  std::iota(member_at_.begin(), member_at_.end(), 0);
  std::ranges::sort(member_at_, {}, [seed = Environment::Seed()](uint32_t member) { return IdOf(seed, member); });
  for (uint32_t position = 0; position < member_at_.size(); ++position) position_of_[member_at_[position]] = position;
}

LiveRing::Position LiveRing::Successor(Position position) const {
  size_t word = position / 64;
  uint64_t candidates = up_[word] & ~uint64_t{1} << position % 64;
  while (candidates == 0) {
    word = word + 1 == up_.size() ? 0 : word + 1;
    candidates = up_[word];
  }
  return word * 64 + std::countr_zero(candidates);
}

LiveRing::Position LiveRing::Predecessor(Position position) const {
  size_t word = position / 64;
  uint64_t candidates = up_[word] & ((uint64_t{1} << position % 64) - 1);
  while (candidates == 0) {
    word = (word == 0 ? up_.size() : word) - 1;
    candidates = up_[word];
  }
  return word * 64 + 63 - std::countl_zero(candidates);
}

bool LiveRing::Owns(Address node, Id key) const {
  if (!Environment::Members().contains(node) || !IsUp(PositionOf(node))) return false;
  return InArc(key, IdOf(MemberAt(Predecessor(PositionOf(node)))), IdOf(node));
}

void LiveRing::Mark(Address node, bool up) {
  const Position position = PositionOf(node);
  if (IsUp(position) == up) return;
  up_[position / 64] ^= uint64_t{1} << position % 64;
  size_ += up ? 1 : -1;
}

}  // namespace ring
