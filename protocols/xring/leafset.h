#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "protocols/ring/facts.h"
#include "protocols/xring/messages.h"

namespace xring {

// The nearest nodes on either side that have been heard from lately. In a ring of fewer than five, the sides overlap.
class Leafset {
 public:
  struct Leaf {
    Address address() const { return Address::Member(member); }

    uint64_t distance;  // Clockwise from us.
    uint32_t member;
    uint32_t silent_cycles;
  };

  explicit Leafset(Id self) : self_(self) {}

  bool empty() const { return size_ == 0; }
  // In clockwise order: the nearest successor first, the nearest predecessor last.
  std::span<const Leaf> leaves() const { return {leaves_.data(), size_}; }
  bool contains(Address node) const;

  // Whether the node is not a leaf, but would be if we heard from it.
  bool Wants(Address node) const;

  // Notes a sign of life, and takes the node in if it is wanted. Returns whether the leaves changed.
  bool Hear(Address node);
  // Puts back one of leaves(), after those before it.
  void Restore(Address node, uint32_t silent_cycles) {
    leaves_.at(size_++) = {ring::Clockwise(self_, ring::IdOf(node)), node.member(), silent_cycles};
  }
  // Ends a cycle, and drops the leaves that were silent for `stale_cycles` whole ones. Returns whether there were any.
  bool Age(uint32_t stale_cycles);

  // Whether the key lies between our predecessor and us.
  bool IsOurs(Id key) const;
  // The leaf that owns the key, as far as the leafset can tell. Otherwise nobody.
  Address OwnerOf(Id key) const;
  // Whether one of the successors owns the key, so that it needs no finger.
  bool Covers(Id key) const;
  // The farthest successor that is before the key. The key must be past the nearest.
  Address SuccessorBefore(Id key) const;

  Heartbeat AsHeartbeat() const;
  ring::Neighbours<kLeavesPerSide> AsNeighbours() const;

 private:
  // Only then is it certain which leaves are successors and which are predecessors.
  bool full() const { return size_ == leaves_.size(); }

  Id self_;
  size_t size_ = 0;
  std::array<Leaf, 2 * kLeavesPerSide> leaves_{};
};

}  // namespace xring
