#include "runtime_sim/network/sites/hub_labels.h"

#include <algorithm>
#include <array>
#include <functional>
#include <queue>
#include <stdexcept>
#include <utility>

#include "runtime_sim/network/sites/hub_order.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

// This length exceeds that of any path, and can still be doubled without overflow.
constexpr int64_t kFar = INT64_MAX / 2;
static_assert(kLongestLink.count() * kMaxSites < kFar);

nanoseconds OrUnreachable(int64_t length) { return length < kFar ? nanoseconds(length) : kUnreachable; }

}  // namespace

// Runs Dijkstra's algorithm from one hub at a time. The search is pruned at any site for which earlier hubs already
// give an equally short path.
class HubLabels::Search {
 public:
  explicit Search(const Graph& graph) : graph_(graph), reached_(graph.sites(), kFar), to_hub_(graph.sites(), kFar) {}

  // Adds `site`, as hub number `hub`, to the labels of the sites that need it, and returns the number of entries added.
  // `own` is the label of `site` for the opposite direction.
  size_t Spread(uint32_t site, uint32_t hub, const std::vector<Entry>& own, nanoseconds Graph::Arc::* direction,
                Labels& labels) {
    for (const Entry& entry : own) to_hub_[entry.hub] = entry.nanoseconds;
    size_t added = 0;
    for (Reach(site, 0); !frontier_.empty();) {
      const auto [length, here] = frontier_.top();
      frontier_.pop();
      steps_ += Graph::kStepsPerArc;
      if (length > reached_[here] || IsServed(labels[here], length)) continue;
      steps_ += Graph::kStepsPerArc * graph_.ArcsOf(here).size();
      labels[here].push_back({hub, length});
      ++added;
      for (const Graph::Arc& arc : graph_.ArcsOf(here)) Reach(arc.to, length + (arc.*direction).count());
    }
    for (const Entry& entry : own) to_hub_[entry.hub] = kFar;
    for (const uint32_t seen : seen_) reached_[seen] = kFar;
    seen_.clear();
    return added;
  }

  uint64_t steps() const { return steps_; }

 private:
  using Candidate = std::pair<int64_t, uint32_t>;

  void Reach(uint32_t site, int64_t length) {
    if (length >= reached_[site]) return;
    if (std::exchange(reached_[site], length) == kFar) seen_.push_back(site);
    frontier_.emplace(length, site);
  }

  bool IsServed(const std::vector<Entry>& label, int64_t length) {
    const auto via = std::ranges::find_if(
        label, [&](const Entry& entry) { return to_hub_[entry.hub] + entry.nanoseconds <= length; });
    steps_ += via - label.begin();
    return via != label.end();
  }

  const Graph& graph_;
  std::vector<int64_t> reached_;  // The shortest distance so far, indexed by site.
  std::vector<int64_t> to_hub_;   // The distances in `own`, indexed by hub.
  std::vector<uint32_t> seen_;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> frontier_;
  uint64_t steps_ = 0;
};

HubLabels::HubLabels(const Graph& graph, size_t most_entries, uint64_t most_steps, LoadingProgress progress)
    : graph_(graph), to_hubs_(graph.sites()), from_hubs_(graph.symmetric() ? 0 : graph.sites()) {
  Search search(graph);
  uint32_t hub = 0;
  for (const uint32_t site : HubOrder(graph)) {
    if (!graph.symmetric()) entries_ += search.Spread(site, hub, to_hubs_[site], &Graph::Arc::delay, from_hubs_);
    entries_ += search.Spread(site, hub, from_hubs()[site], &Graph::Arc::delay_back, to_hubs_);
    if (entries_ > most_entries || search.steps() > most_steps) throw std::length_error("too many hub labels");
    progress.Update(++hub, graph.sites());
  }
  for (Labels* labels : {&to_hubs_, &from_hubs_}) {
    for (std::vector<Entry>& label : *labels) label.shrink_to_fit();
  }
}

nanoseconds HubLabels::Between(uint32_t from, uint32_t to) const {
  if (from == to) return graph_.Within(from);
  const std::vector<Entry>& out = to_hubs_[from];
  const std::vector<Entry>& in = from_hubs()[to];
  int64_t least = kFar;
  // The two sorted labels are merged without data-dependent branches, which would often be mispredicted.
  for (size_t i = 0, j = 0; i < out.size() && j < in.size();) {
    const Entry a = out[i];
    const Entry b = in[j];
    least = std::min(least, a.hub == b.hub ? a.nanoseconds + b.nanoseconds : kFar);
    i += a.hub <= b.hub ? 1 : 0;
    j += a.hub >= b.hub ? 1 : 0;
  }
  return OrUnreachable(least);
}

nanoseconds HubLabels::Least(Sites from, Sites to) const {
  // For each hub, keep the two nearest sites of `from`. The nearest may be the destination itself, and the delay within
  // a site is Within(), not the round trip through a hub.
  using Source = std::pair<int64_t, uint32_t>;
  std::vector<std::array<Source, 2>> nearest(graph_.sites(), {Source(kFar, 0), Source(kFar, 0)});
  std::vector<bool> is_source(graph_.sites());
  for (const uint32_t site : from) {
    if (is_source[site]) continue;
    is_source[site] = true;
    for (const Entry& entry : to_hubs_[site]) {
      auto& [first, second] = nearest[entry.hub];
      second = std::min(second, Source(int64_t{entry.nanoseconds}, site));
      if (second < first) std::swap(first, second);
    }
  }
  int64_t least = kFar;
  for (const uint32_t site : to) {
    if (is_source[site]) least = std::min(least, graph_.Within(site).count());
    for (const Entry& entry : from_hubs()[site]) {
      const auto& [first, second] = nearest[entry.hub];
      least = std::min(least, (first.second == site ? second : first).first + entry.nanoseconds);
    }
  }
  return OrUnreachable(least);
}

}  // namespace manyways
