#include "runtime_sim/network/hole_map.h"

#include <algorithm>
#include <utility>

namespace manyways {

void HoleMap::Open(uint32_t peer, Time now, Time until) {
  if (used_ >= holes_.size() * 3 / 4 || now > stale_after_) {
    Rebuild(now);
    stale_after_ = until;
  }
  NatMapping& hole = holes_[SlotOf(peer)];
  if (hole.peer == kNobody) ++used_;
  hole = {peer, until.time_since_epoch().count()};
}

size_t HoleMap::SlotOf(uint32_t peer) const {
  size_t slot = FirstSlotOf(peer);
  while (holes_[slot].peer != peer && holes_[slot].peer != kNobody) slot = slot + 1 == holes_.size() ? 0 : slot + 1;
  return slot;
}

void HoleMap::Rebuild(Time now) {
  used_ =
      static_cast<uint32_t>(std::ranges::count_if(holes_, [&](const NatMapping& hole) { return hole.IsOpen(now); }));
  for (const NatMapping& hole : std::exchange(holes_, std::vector<NatMapping>(2 * used_ + 8))) {
    if (hole.IsOpen(now)) holes_[SlotOf(hole.peer)] = hole;
  }
}

}  // namespace manyways
