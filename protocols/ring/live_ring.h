#pragma once

#include <cstdint>
#include <vector>

#include "api/manyways.h"
#include "protocols/ring/id.h"

namespace ring {

// The ring as it truly is: the members that are up, in the order of their ids. It takes 8 bytes a member.
class LiveRing {
 public:
  // A member's place among all members, up or not, in the order of their ids. Neighbours' positions are close, so a
  // table that goes by them is quick to walk along.
  using Position = uint32_t;

  // For an observer's constructor. Nobody is up yet.
  LiveRing();

  void Add(manyways::Address node) { Mark(node, true); }
  void Remove(manyways::Address node) { Mark(node, false); }

  uint32_t size() const { return size_; }
  Position PositionOf(manyways::Address member) const { return position_of_[member.member()]; }
  manyways::Address MemberAt(Position position) const { return manyways::Address::Member(member_at_[position]); }
  bool IsUp(Position position) const { return (up_[position / 64] >> position % 64 & 1) != 0; }

  // The nearest live node on either side of any position. The ring must not be empty.
  Position Successor(Position position) const;
  Position Predecessor(Position position) const;

  // `node` may be any address.
  bool Owns(manyways::Address node, Id key) const;

 private:
  void Mark(manyways::Address node, bool up);

  std::vector<uint32_t> member_at_;
  std::vector<Position> position_of_;
  std::vector<uint64_t> up_;  // A bit for each position.
  uint32_t size_ = 0;
};

}  // namespace ring
