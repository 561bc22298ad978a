#include "formats/networks/unmeasured.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "base/loading_progress.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

constexpr nanoseconds kUnmeasured{0};

// Finds shortest paths by Dijkstra's algorithm. Two things make it far quicker than sites^2 steps for a row of real
// data: links that have a shortcut are dropped, and the others are tried from the shortest up, only as long as they
// could still improve on the paths that are known for the row's gaps.
class PathFinder {
 public:
  PathFinder(std::span<nanoseconds> delays, size_t sites) : delays_(delays), sites_(sites), links_(sites) {}

  uint64_t steps() const { return steps_; }

  // What this writes are true path lengths, so they cannot shorten any path that is found later.
  size_t FillRow(size_t from) {
    const std::span<nanoseconds> row = RowOf(from);
    std::vector<size_t> gaps;
    for (size_t to = 0; to < sites_; ++to) {
      if (to != from && row[to] == kUnmeasured) gaps.push_back(to);
    }
    if (gaps.empty()) return 0;

    std::vector<nanoseconds> distance(sites_, kFar);
    distance[from] = nanoseconds(0);
    std::priority_queue<Link, std::vector<Link>, std::greater<>> frontier;
    nanoseconds bound = kFar;  // No gap has a longer path than this.
    size_t settled = 0;
    for (frontier.emplace(0, from); !frontier.empty() && frontier.top().first < bound;) {
      const auto [so_far, via] = frontier.top();
      frontier.pop();
      if (so_far > distance[via]) continue;
      for (const auto& [delay, to] : LinksOf(via)) {
        ++steps_;
        if (so_far + delay >= bound) break;
        if (so_far + delay >= distance[to]) continue;
        frontier.emplace(distance[to] = so_far + delay, to);
        steps_ += kStepsToQueue;
      }
      // Renewing the bound takes a pass over the gaps, so it is done after 1, 2, 4... sites.
      if (std::has_single_bit(++settled))
        bound = distance[*std::ranges::max_element(gaps, {}, [&](size_t gap) { return distance[gap]; })];
    }
    for (const size_t gap : gaps) row[gap] = distance[gap];
    return gaps.size();
  }

 private:
  using Link = std::pair<nanoseconds, size_t>;  // A delay, and the site that it leads to.

  static constexpr nanoseconds kFar = nanoseconds::max() / 4;
  static constexpr size_t kShortcuts = 16;  // How many of a site's nearest neighbours are tried as shortcuts.
  static constexpr uint64_t kStepsToQueue = 40;

  std::span<nanoseconds> RowOf(size_t site) { return delays_.subspan(site * sites_, sites_); }

  // Both halves of a shortcut are shorter than the link that it replaces, so no shortest path is lost.
  const std::vector<Link>& LinksOf(size_t site) {
    std::vector<Link>& links = links_[site];
    if (!links.empty()) return links;
    const std::span<const nanoseconds> row = RowOf(site);
    for (size_t to = 0; to < sites_; ++to) {
      if (to != site && row[to] != kUnmeasured) links.emplace_back(row[to], to);
    }
    std::vector<Link> nearest(std::min(kShortcuts, links.size()));
    std::ranges::partial_sort_copy(links, nearest);
    for (const auto& [first_half, via] : nearest) {
      std::erase_if(links, [first = first_half, middle = via, onward = RowOf(via)](const Link& link) {
        return link.second != middle && onward[link.second] != kUnmeasured && first + onward[link.second] <= link.first;
      });
    }
    std::ranges::sort(links);
    links.shrink_to_fit();
    steps_ += kStepsToQueue * links.size();
    return links;
  }

  std::span<nanoseconds> delays_;
  size_t sites_;
  std::vector<std::vector<Link>> links_;  // Empty for a site that no search has reached yet.
  uint64_t steps_ = 0;
};

}  // namespace

size_t FillFromReverse(std::span<nanoseconds> delays, size_t sites) {
  size_t filled = 0;
  for (size_t from = 0; from < sites; ++from) {
    for (size_t to = 0; to < sites; ++to) {
      nanoseconds& delay = delays[from * sites + to];
      if (delay != kUnmeasured || delays[to * sites + from] == kUnmeasured) continue;
      delay = delays[to * sites + from];
      ++filled;
    }
  }
  return filled;
}

std::optional<size_t> FindCutOffSite(std::span<const nanoseconds> delays, size_t sites) {
  std::vector<bool> reached(sites);
  reached[0] = true;
  for (std::vector<size_t> frontier = {0}; !frontier.empty();) {
    const size_t from = frontier.back();
    frontier.pop_back();
    for (size_t to = 0; to < sites; ++to) {
      if (reached[to] || delays[from * sites + to] == kUnmeasured) continue;
      reached[to] = true;
      frontier.push_back(to);
    }
  }
  const auto first = std::find(reached.begin(), reached.end(), false);
  if (first == reached.end()) return std::nullopt;
  return first - reached.begin();
}

std::optional<size_t> FillFromShortestPaths(std::span<nanoseconds> delays, size_t sites, uint64_t most_steps,
                                            std::string_view file) {
  PathFinder finder(delays, sites);
  LoadingProgress progress(file, "filling gaps");
  size_t filled = 0;
  for (size_t from = 0; from < sites; ++from) {
    if (finder.steps() > most_steps) return std::nullopt;
    progress.Update(from, sites);
    filled += finder.FillRow(from);
  }
  return filled;
}

}  // namespace manyways
