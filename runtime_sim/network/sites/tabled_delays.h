#pragma once

#include <chrono>
#include <span>

#include "formats/networks/topology.h"
#include "runtime_sim/network/sites/site_delays.h"

namespace manyways {

// Looks delays up in a table with an entry for every pair of sites.
class TabledDelays final : public SiteDelays {
 public:
  // `table` must outlive this object.
  TabledDelays(size_t sites, const DelayTable& table) : sites_(sites), entries_(table.one_way) {}

  std::chrono::nanoseconds Between(uint32_t from, uint32_t to) const override { return entries_[from * sites_ + to]; }

  void BetweenEach(Sites from, Sites to, std::span<std::chrono::nanoseconds> delays) const override {
    BetweenEachOf(*this, from, to, delays);
  }

  std::chrono::nanoseconds Least(Sites from, Sites to) const override { return LeastOf(*this, from, to); }

 private:
  size_t sites_;
  std::span<const std::chrono::nanoseconds> entries_;
};

}  // namespace manyways
