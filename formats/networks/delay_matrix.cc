#include "formats/networks/delay_matrix.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <queue>
#include <span>
#include <utility>

#include "base/loading_progress.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

constexpr nanoseconds kUnmeasured{0};
constexpr nanoseconds kFar = nanoseconds::max() / 4;

// Finds shortest paths by Dijkstra's algorithm. Two things make it far quicker than sites^2 steps for a row of real
// data: links that have a shortcut are dropped, and the others are tried from the shortest up, only as long as they
// could still improve on the paths that are known for the row's gaps.
class PathFinder {
 public:
  PathFinder(std::span<nanoseconds> delays, size_t sites) : delays_(delays), sites_(sites), links_(sites) {}

  uint64_t steps() const { return steps_; }

  // Fills the gaps of one row, with kFar where there is no path, and returns their number. What this writes are true
  // path lengths, so they cannot shorten any path that is found later.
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

void RefuseMatrixSize(size_t line, const InputFile& file) {
  file.Fail(line, "the matrix has more than {} sites, the limit; use a sample of them", kMaxMatrixSites);
}

DelayMatrix::DelayMatrix(std::vector<Site> sites, size_t line, NetworkInput& input)
    : sites_(std::move(sites)), input_(input), lines_(sites_.size(), line) {
  if (sites_.size() > kMaxMatrixSites) RefuseMatrixSize(line, input);
  one_way_.resize(sites_.size() * sites_.size());
}

size_t DelayMatrix::FillFromReverse() {
  size_t filled = 0;
  for (size_t from = 0; from < sites_.size(); ++from) {
    for (size_t to = 0; to < sites_.size(); ++to) {
      if (At(from, to) != kUnmeasured || At(to, from) == kUnmeasured) continue;
      At(from, to) = At(to, from);
      ++filled;
    }
  }
  return filled;
}

size_t DelayMatrix::FillFromShortestPaths() {
  PathFinder finder(one_way_, sites_.size());
  size_t filled = finder.FillRow(0);
  if (const size_t site = std::ranges::find(one_way_, kFar) - one_way_.begin(); site < sites_.size()) {
    input_.Fail(lines_[site], "no measured path joins site {} to site {}; give a delay or remove the site",
                Quoted(sites_[site].name()), Quoted(sites_[0].name()));
  }
  LoadingProgress progress(input_.name(), "filling gaps");
  for (size_t from = 1; from < sites_.size(); ++from) {
    if (finder.steps() > input_.options.most_filling_steps) {
      input_.Fail(lines_[0],
                  "the shortest paths for the matrix's gaps would take too long to find; fill the gaps, use fewer "
                  "sites, or set network.slow_loading (--slow_loading)");
    }
    progress.Update(from, sites_.size());
    filled += finder.FillRow(from);
  }
  return filled;
}

Topology DelayMatrix::Complete(std::string format) && {
  const size_t reversed = FillFromReverse();
  const size_t routed = FillFromShortestPaths();
  const size_t longest = std::ranges::max_element(one_way_) - one_way_.begin();
  if (one_way_[longest] > kLongestLink) {
    input_.Fail(lines_[longest / sites_.size()],
                "the shortest path to site {} is over an hour; give a delay, or check network.unit",
                Quoted(sites_[longest % sites_.size()].name()));
  }
  if (const size_t filled = reversed + routed; filled > 0) {
    input_.Warn(0, fmt::format("{} unmeasured {} filled: {} from the reverse direction, {} from the shortest path",
                               filled, filled == 1 ? "entry was" : "entries were", reversed, routed));
  }
  return {.format = std::move(format), .sites = std::move(sites_), .delays = DelayTable{std::move(one_way_)}};
}

}  // namespace manyways
