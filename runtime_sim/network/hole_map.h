#pragma once

#include <cstdint>
#include <vector>

#include "api/time.h"

namespace manyways {

// The holes of a NatTable, as a hash table that takes any number of them, with any peers and times. Memory use is
// proportional to the number of open holes. `now` must never decrease from one call to the next.
class HoleMap {
 public:
  // Lets `peer` reach the node up to and including the time `until`.
  void Open(uint32_t peer, Time now, Time until);
  bool IsOpen(uint32_t peer, Time now) const { return !holes_.empty() && holes_[SlotOf(peer)].IsOpen(now); }

  size_t capacity() const { return holes_.size(); }

 private:
  static constexpr uint32_t kNobody = UINT32_MAX;

  struct [[gnu::packed]] NatMapping {
    bool IsOpen(Time now) const { return until >= now.time_since_epoch().count(); }

    uint32_t peer = kNobody;
    int64_t until = -1;
  };

  size_t FirstSlotOf(uint32_t peer) const { return uint64_t{peer * 0x9e3779b9U} * holes_.size() >> 32; }
  // Returns the peer's slot or, if it has none, the free slot that it would take.
  size_t SlotOf(uint32_t peer) const;
  void Rebuild(Time now);

  std::vector<NatMapping> holes_;  // A hash table with open addressing. Expired holes stay until it is rebuilt.
  uint32_t used_ = 0;
  // The expiry of the hole that caused the last rebuild. After that time the table may be far too large, so Open()
  // rebuilds it.
  Time stale_after_;
};

}  // namespace manyways
