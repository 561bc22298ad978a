#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "api/time.h"
#include "runtime_sim/network/hole_map.h"

namespace manyways {

// Tracks which peers can reach one node through its NAT. A "hole" is the mapping that lets one peer in until it
// expires. Memory use is proportional to the number of open holes. `now` must never decrease from one call to the next.
//
// A run may have millions of nodes behind NAT, with about a hundred holes each. The holes are therefore a plain list in
// the order of their expiry, with eight bytes for each, which is searched many holes at a time. They move to a HoleMap
// if the list gets too long, or if a peer's number or a time does not fit.
class NatTable {
 public:
  // Returns the table of a node that is not behind NAT, which lets every peer in.
  static NatTable None() {
    NatTable table;
    table.is_none_ = true;
    return table;
  }

  bool is_none() const { return is_none_; }

  // Lets `peer` reach the node up to and including the time `until`, which must not be before `now`.
  void Open(uint32_t peer, Time now, Time until) {
    if (!is_none_) OpenHole(peer, now, until);
  }
  bool IsOpen(uint32_t peer, Time now) const { return is_none_ || HasHole(peer, now); }
  void CloseAll() { *this = is_none_ ? None() : NatTable(); }
  // Releases the memory of expired holes, if that is due. Open() does so too, but a node may stop sending.
  void Tidy(Time now) {
    if (list_ != nullptr && now - list_->epoch > kTidyEvery) Repack(now, false);
  }

  // Calls `visit` with the address and size of each range of memory that most calls read, for prefetching.
  template <typename Visit>
  void ForEachBusyRange(Visit visit) const {
    if (list_ == nullptr) return;
    visit(list_.get(), sizeof(List) + (size_ + kTagsAtOnce - 1) / kTagsAtOnce * kTagsAtOnce * sizeof(Tag));
    visit(rests() + size_ * kRestBytes - 2 * kRestBytes, 3 * kRestBytes);
  }

  // The number of holes for which there is memory.
  size_t capacity() const { return list_ != nullptr && list_->map != nullptr ? list_->map->capacity() : capacity_; }

 private:
  // A hole's tag is the low bits of its peer. Its rest has the peer's other bits, and below them the low bits of its
  // expiry.
  using Tag = uint16_t;
  static constexpr size_t kTagsAtOnce = 32;
  static constexpr size_t kRestBytes = 6;
  static constexpr int kTimeBits = 38;
  static constexpr uint64_t kTimeMask = (uint64_t{1} << kTimeBits) - 1;
  // How long an expired hole may keep its memory, at a node that still sends or receives.
  static constexpr Duration kTidyEvery = 10s;

  // The head of an allocation, in which all tags and then all rests follow.
  struct List {
    static void operator delete(void* list) { ::operator delete(list); }

    Time epoch;                    // No hole expires before it, or more than kTimeBits after it.
    std::unique_ptr<HoleMap> map;  // If there is one, it has all the holes, and the list has no room.
  };

  void OpenHole(uint32_t peer, Time now, Time until);
  bool HasHole(uint32_t peer, Time now) const;

  Tag* tags() const { return reinterpret_cast<Tag*>(list_.get() + 1); }
  char* rests() const { return reinterpret_cast<char*>(tags() + capacity_); }
  uint64_t RestAt(size_t index) const;
  uint32_t PeerAt(size_t index) const;
  Time ExpiryAt(size_t index) const;
  void Append(uint32_t peer, Time until);
  void Erase(size_t index);
  // Returns size_ if the peer has no hole.
  size_t IndexOf(uint32_t peer) const;

  static NatTable WithRoomFor(size_t capacity, Time epoch);
  // Drops the expired holes, and leaves room for a few more if `is_sending`.
  void Repack(Time now, bool is_sending);
  void MoveToMap(Time now);

  std::unique_ptr<List> list_;  // Null, or with at least one hole, or with a map.
  uint16_t size_ = 0;
  uint16_t capacity_ = 0;
  bool is_none_ = false;
};

}  // namespace manyways
