#include "runtime_sim/network/sites/site_map.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/suggestion.h"
#include "runtime_sim/network/sites/geometric_delays.h"
#include "runtime_sim/network/sites/hub_labels.h"
#include "runtime_sim/network/sites/occupied_delays.h"
#include "runtime_sim/network/sites/repeated_sites.h"
#include "runtime_sim/network/sites/tabled_delays.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

// A graph with up to this many sites gets a table of all pairs, which takes at most 32 MiB.
constexpr size_t kMaxTabledSites = 2048;
// In a larger graph, a table of the sites in use takes at most 512 MiB.
constexpr size_t kMaxOccupiedSites = 8192;
// Either is about ten seconds of work. Hub labels miss the cache more often, so their steps take longer. They get more
// for each site, so that a million sites with a backbone fit.
constexpr uint64_t kMostTableSteps = 10'000'000'000;
constexpr uint64_t kMostHubSteps = 3'000'000'000;
constexpr uint64_t kHubStepsPerSite = 10'000;
// CheckUnit() skips networks with fewer sites. They may well be in one data centre, where sub-millisecond delays are
// real.
constexpr size_t kWideAreaSites = 90;

std::string Count(size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

}  // namespace

SiteMap::SiteMap(Topology topology, std::string_view name) : name_(Printable(name)), topology_(std::move(topology)) {
  if (std::holds_alternative<LinkGraph>(topology_.delays)) graph_ = std::make_unique<Graph>(sites().size(), links());
  FindLargestPiece();
  CheckUnit();
}

std::span<const Link> SiteMap::links() const {
  const auto* const graph = std::get_if<LinkGraph>(&topology_.delays);
  return graph != nullptr ? graph->links : std::span<const Link>();
}

void SiteMap::FindLargestPiece() {
  const std::vector<uint32_t> piece_of = graph_ ? graph_->Pieces() : std::vector<uint32_t>(sites().size());
  pieces_ = std::ranges::max(piece_of) + 1;
  std::vector<uint32_t> sizes(pieces_);
  for (const uint32_t piece : piece_of) ++sizes[piece];
  const auto largest = std::ranges::max_element(sizes) - sizes.begin();
  for (uint32_t site = 0; site < piece_of.size(); ++site) {
    if (piece_of[site] == largest) largest_piece_.push_back(site);
  }
  if (pieces_ == 1) return;
  topology_.warnings.push_back(
      fmt::format("{}: the graph is in {} pieces; only the largest is used, with {} of {} sites", name_, pieces_,
                  largest_piece_.size(), sites().size()));
}

void SiteMap::CheckUnit() {
  if (largest_piece_.size() < kWideAreaSites || !topology_.delays_need_unit) return;
  if (MeasureSpread(size_t{1} << 18).median >= std::chrono::milliseconds(1)) return;
  topology_.warnings.push_back(
      fmt::format("{}: the median delay between {} sites is under 1ms; if the unit is wrong, set network.unit (--unit "
                  "for manyways network)",
                  name_, largest_piece_.size()));
}

uint32_t SiteMap::Find(std::string_view name) const {
  for (const auto field : {&Site::label, &Site::id}) {
    const auto has_name = [&](const Site& site) { return !name.empty() && site.*field == name; };
    const auto first = std::ranges::find_if(sites(), has_name);
    if (first == sites().end()) continue;
    const auto second = std::find_if(first + 1, sites().end(), has_name);
    if (second == sites().end()) return static_cast<uint32_t>(first - sites().begin());
    throw std::invalid_argument(fmt::format("several sites of {} are labelled {}; use an id, such as {} or {}", name_,
                                            Quoted(name), Quoted(first->id), Quoted(second->id)));
  }
  std::vector<std::string> names;
  std::ranges::transform(sites(), std::back_inserter(names), &Site::name);
  const std::string suggestion = DidYouMean(name, names);
  throw std::invalid_argument(fmt::format("{} has no site {}{}", name_, Quoted(name),
                                          suggestion.empty() ? "; its first is " + Quoted(names[0]) : suggestion));
}

std::vector<nanoseconds> SiteMap::DelaysFrom(uint32_t from) const {
  if (graph_) return graph_->DelaysFrom(from);
  const std::unique_ptr<SiteDelays> index = Index();
  std::vector<nanoseconds> delays(sites().size());
  for (uint32_t to = 0; to < delays.size(); ++to) delays[to] = index->Between(from, to);
  return delays;
}

std::unique_ptr<SiteDelays> SiteMap::Index(const IndexNeeds& needs) const {
  if (const auto* table = std::get_if<DelayTable>(&topology_.delays)) {
    return std::make_unique<TabledDelays>(sites().size(), *table);
  }
  if (const auto* coordinates = std::get_if<Coordinates>(&topology_.delays)) return MakeCoordinateDelays(*coordinates);
  if (!graph_) return MakeGreatCircleDelays(sites());

  const LoadingProgress progress(name_, "finding shortest paths");
  std::vector<uint32_t> used(needs.sites.begin(), needs.sites.end());
  RemoveRepeats(used);
  if (used.empty()) {
    used.resize(sites().size());
    std::iota(used.begin(), used.end(), 0);
  }
  if (sites().size() <= kMaxTabledSites) return std::make_unique<OccupiedDelays>(*graph_, used, progress);

  // Hub labels are much the quicker where the graph has a hierarchy, which only trying can tell. The attempt may take a
  // fraction of what the table would.
  const uint64_t table_steps = used.size() * (sites().size() + 2 * links().size()) * Graph::kStepsPerArc;
  const bool may_table = used.size() <= kMaxOccupiedSites && (!needs.limits_work || table_steps <= kMostTableSteps);
  const uint64_t most_steps = needs.limits_work ? kMostHubSteps + kHubStepsPerSite * sites().size() : UINT64_MAX;
  try {
    return std::make_unique<HubLabels>(*graph_, HubLabels::kMaxEntries, may_table ? table_steps / 8 : most_steps,
                                       progress);
  } catch (const std::length_error&) {
    if (may_table) return std::make_unique<OccupiedDelays>(*graph_, used, progress);
  }
  throw InputError(
      fmt::format("{}: its shortest paths need {}; use a smaller graph, one with a backbone, or fewer nodes{}", name_,
                  needs.limits_work ? "more work than the limit"
                                    : fmt::format("more than {} index entries, the limit", HubLabels::kMaxEntries),
                  needs.limits_work ? ", or set network.slow_loading" : ""));
}

SiteMap::Spread SiteMap::MeasureSpread(size_t most_pairs) const {
  constexpr size_t kMinRows = 9;
  const size_t size = largest_piece_.size();
  const size_t rows = std::min(size, std::max(most_pairs / size, kMinRows));
  std::vector<nanoseconds> delays;
  for (size_t row = 0; row < rows; ++row) {
    const uint32_t from = largest_piece_[(2 * row + 1) * size / (2 * rows)];
    const std::vector<nanoseconds> from_here = DelaysFrom(from);
    for (const uint32_t to : largest_piece_) {
      if (to != from || size == 1) delays.push_back(from_here[to]);
    }
  }
  auto [least, greatest] = std::ranges::minmax(delays);
  // A sample would rarely include a graph's shortest link, so the minimum also considers all links.
  for (const Link& link : links()) {
    if (link.from == link.to || !std::ranges::binary_search(largest_piece_, link.from)) continue;
    least = std::min({least, link.forward, link.backward});
  }
  const auto middle = delays.begin() + std::ssize(delays) / 2;
  std::ranges::nth_element(delays, middle);
  const nanoseconds below = delays.size() % 2 == 0 ? *std::max_element(delays.begin(), middle) : *middle;
  return {.least = least, .median = (below + *middle) / 2, .greatest = greatest, .sampled = rows < size};
}

std::string SiteMap::Describe() const {
  std::string line = fmt::format("{}: {}, {}", name_, topology_.format, Count(sites().size(), "site"));
  if (graph_) line += ", " + Count(links().size(), "link");
  for (const std::string& assumption : topology_.assumptions) line += "; " + Printable(assumption);
  return line;
}

}  // namespace manyways
