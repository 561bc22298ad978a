#pragma once

#include <chrono>
#include <cstdint>
#include <vector>

#include "base/loading_progress.h"
#include "runtime_sim/network/sites/graph.h"
#include "runtime_sim/network/sites/site_delays.h"

namespace manyways {

// A table of the shortest paths between some of a graph's sites. It costs one search for each of them, whatever the
// graph's shape. It must not be asked about other sites.
class OccupiedDelays final : public SiteDelays {
 public:
  // `sites` must have no repeats.
  OccupiedDelays(const Graph& graph, Sites sites, LoadingProgress progress);

  std::chrono::nanoseconds Between(uint32_t from, uint32_t to) const override {
    return entries_[row_of_[from] * size_ + row_of_[to]];
  }
  void BetweenEach(Sites from, Sites to, std::span<std::chrono::nanoseconds> delays) const override {
    BetweenEachOf(*this, from, to, delays);
  }
  std::chrono::nanoseconds Least(Sites from, Sites to) const override { return LeastOf(*this, from, to); }

 private:
  size_t size_;
  std::vector<uint32_t> row_of_;  // By site.
  std::vector<std::chrono::nanoseconds> entries_;
};

}  // namespace manyways
