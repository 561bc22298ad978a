#pragma once

#include <chrono>
#include <cstdint>
#include <vector>

#include "base/loading_progress.h"
#include "runtime_sim/network/sites/graph.h"
#include "runtime_sim/network/sites/site_delays.h"

namespace manyways {

// Computes exact shortest-path delays without a table of all pairs, by the pruned landmark labelling of Akiba, Iwata
// and Yoshida. Each site has a label, which lists its distances to a few hub sites. The hubs are chosen so that the
// labels of any two sites share a hub on a shortest path between them.
class HubLabels final : public SiteDelays {
 public:
  // A hierarchical graph needs a few dozen label entries per site. A large random graph needs thousands.
  static constexpr size_t kMaxEntries = 100'000'000;

  // `graph` must outlive this object. Throws std::length_error if the labels would need more than `most_entries`
  // entries, or more than `most_steps` to build. A step is about the work of comparing one entry.
  explicit HubLabels(const Graph& graph, size_t most_entries = kMaxEntries, uint64_t most_steps = UINT64_MAX,
                     LoadingProgress progress = {"", ""});

  std::chrono::nanoseconds Between(uint32_t from, uint32_t to) const override;
  std::chrono::nanoseconds Least(Sites from, Sites to) const override;

  size_t entries() const { return entries_; }

 private:
  struct [[gnu::packed]] Entry {
    uint32_t hub;  // The hub's position in HubOrder(). A label is sorted by this field.
    int64_t nanoseconds;
  };
  using Labels = std::vector<std::vector<Entry>>;  // Indexed by site.

  class Search;

  const Labels& from_hubs() const { return graph_.symmetric() ? to_hubs_ : from_hubs_; }

  const Graph& graph_;
  Labels to_hubs_;
  Labels from_hubs_;  // Empty in a symmetric graph, where to_hubs_ serves both directions.
  size_t entries_ = 0;
};

}  // namespace manyways
