#include "runtime_sim/network/sites/occupied_delays.h"

namespace manyways {

OccupiedDelays::OccupiedDelays(const Graph& graph, Sites sites, LoadingProgress progress)
    : size_(sites.size()), row_of_(graph.sites()) {
  entries_.reserve(size_ * size_);
  for (uint32_t row = 0; row < size_; ++row) {
    progress.Update(row, size_);
    row_of_[sites[row]] = row;
    const std::vector<std::chrono::nanoseconds> delays = graph.DelaysFrom(sites[row]);
    for (const uint32_t to : sites) entries_.push_back(delays[to]);
  }
}

}  // namespace manyways
