#include "formats/networks/network_builder.h"

#include <algorithm>
#include <span>
#include <utility>

#include "base/text/text_encoding.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

constexpr nanoseconds kMerged{-1};

// Gives a place to each site that lacks one, working outwards from the sites that have one. A site gets the mean place
// of those of its neighbours that are fewer links away from an originally placed site. Sites with no path to a placed
// site are left unchanged. Returns the number of sites that were placed. Takes linear time.
size_t PlaceAmongNeighbours(const std::vector<ListedLink>& links, std::vector<Site>& sites) {
  struct Visit {
    std::vector<uint32_t> unplaced_neighbours;
    size_t distance = 0;  // In links from an originally placed site.
    Direction sum = {0, 0, 0};
    std::optional<uint32_t> latest;  // The last neighbour added, so that parallel links count a neighbour only once.
  };
  std::vector<Visit> visits(sites.size());
  for (const ListedLink& link : links) {
    if (!sites[link.to].place) visits[link.from].unplaced_neighbours.push_back(link.to);
    if (!sites[link.from].place) visits[link.to].unplaced_neighbours.push_back(link.from);
  }
  std::vector<uint32_t> queue;
  for (uint32_t site = 0; site < sites.size(); ++site) {
    if (sites[site].place) queue.push_back(site);
  }
  const size_t placed_before = queue.size();
  for (size_t next = 0; next < queue.size(); ++next) {
    const uint32_t site = queue[next];
    if (!sites[site].place) sites[site].place = PlaceOf(visits[site].sum);
    const Direction direction = DirectionOf(*sites[site].place);
    for (const uint32_t neighbour : visits[site].unplaced_neighbours) {
      auto& [onward, distance, sum, latest] = visits[neighbour];
      if (latest && (latest == site || distance <= visits[site].distance)) continue;
      if (!std::exchange(latest, site)) queue.push_back(neighbour);
      distance = visits[site].distance + 1;
      sum = {sum.x + direction.x, sum.y + direction.y, sum.z + direction.z};
    }
  }
  return queue.size() - placed_before;
}

// Fills in missing delays or removes their links, so that afterwards every link has a delay.
void FillOrRemoveUnmeasured(std::vector<ListedLink>& listed, std::vector<Site>& sites, NetworkInput& input) {
  const auto lacks_delay = [](const ListedLink& link) { return !link.delay; };
  const size_t unmeasured = std::ranges::count_if(listed, lacks_delay);
  if (unmeasured == 0) return;
  if (const size_t placed = PlaceAmongNeighbours(listed, sites); placed > 0) {
    input.Warn(0, fmt::format("{} {} no coordinates and took the mean of the neighbours'", placed,
                              placed == 1 ? "site has" : "sites have"));
  }
  for (auto& [line, from, to, delay, rate, directed] : listed) {
    if (delay) continue;
    if (sites[from].place && sites[to].place) {
      delay = GreatCircleDelay(DirectionOf(*sites[from].place), DirectionOf(*sites[to].place));
      input.Assume("delays from great circles at 200 km a ms");
      if (unmeasured < listed.size()) input.Warn(line, "a link without a delay took that of the great circle");
    } else {
      input.Warn(line, "a link without a delay was left out; the reverse direction or the shortest path takes over");
    }
  }
  const size_t first_line = listed.front().line;
  std::erase_if(listed, lacks_delay);
  if (!listed.empty()) return;
  input.Fail(first_line, "no link has a delay; give the links a delay, or their sites a latitude and a longitude");
}

// A directed link. Sorting arcs groups together those between the same two sites.
struct Arc {
  auto operator<=>(const Arc&) const = default;

  std::pair<uint32_t, uint32_t> ends;  // The lower site index comes first.
  bool downward;                       // Whether the link leads to the lower index.
  uint32_t index;
};

uint64_t LowerRate(uint64_t a, uint64_t b) { return a == 0 || b == 0 ? std::max(a, b) : std::min(a, b); }

// Pairs up the arcs between two sites, which must have at least one arc in each direction. A link that has become the
// reverse direction of another is left with the delay kMerged.
void PairOff(std::span<const Arc> more, std::span<const Arc> fewer, std::vector<Link>& links) {
  if (more.size() < fewer.size()) std::swap(more, fewer);
  nanoseconds least_back = nanoseconds::max();
  for (size_t i = 0; i < fewer.size(); ++i) {
    least_back = std::min(least_back, links[fewer[i].index].forward);
    const auto [first, second] = std::minmax(more[i].index, fewer[i].index);
    links[first].backward = links[second].forward;
    links[first].rate = LowerRate(links[first].rate, links[second].rate);
    links[second].forward = kMerged;
  }
  // If an unpaired link used its own delay in reverse, that direction could become faster than any that the file lists.
  for (const Arc& spare : more.subspan(fewer.size())) links[spare.index].backward = least_back;
}

std::vector<Link> JoinDirections(const std::vector<ListedLink>& listed, NetworkInput& input) {
  std::vector<Link> links;
  std::vector<Arc> arcs;
  links.reserve(listed.size());
  for (const auto& [line, from, to, delay, rate, directed] : listed) {
    if (directed && from != to) arcs.push_back({std::minmax(from, to), to < from, static_cast<uint32_t>(links.size())});
    links.push_back({from, to, *delay, *delay, rate});
  }
  std::ranges::sort(arcs);

  std::vector<size_t> one_way_lines;
  for (auto first = arcs.begin(); first != arcs.end();) {
    const auto end = std::find_if(first, arcs.end(), [&](const Arc& arc) { return arc.ends != first->ends; });
    const auto turn = std::ranges::find_if(first, end, &Arc::downward);
    if (turn != first && turn != end) {
      PairOff({first, turn}, {turn, end}, links);
    } else {
      for (const Arc& arc : std::span(first, end)) one_way_lines.push_back(listed[arc.index].line);
    }
    first = end;
  }

  // If no link is listed in both directions, the file follows the convention of undirected links, and needs no warning.
  if (one_way_lines.size() < arcs.size()) {
    for (const size_t line : one_way_lines) input.Warn(line, "a link listed one way took the same delay back");
  } else if (!arcs.empty()) {
    input.Assume("the same delay in both directions");
  }
  std::erase_if(links, [](const Link& link) { return link.forward == kMerged; });
  return links;
}

}  // namespace

uint32_t NetworkBuilder::AddSite(Site site, size_t line) {
  input_.CheckRoom(sites_.size(), kMaxSites, "sites", line);
  if (site.id.empty()) input_.Fail(line, "a site has no id; give each site its own");
  for (const std::string* name : {&site.id, &site.label}) {
    if (ValidUtf8Prefix(*name) == name->size()) continue;
    input_.Fail(line, "{} holds a code that is no character; remove it", Quoted(*name));
  }
  const auto [entry, is_new] = numbers_.emplace(site.id, sites_.size());
  if (!is_new) input_.Fail(line, "the id {} is used twice; give each site its own", Quoted(site.id));
  sites_.push_back(std::move(site));
  return entry->second;
}

uint32_t NetworkBuilder::Find(std::string_view id, size_t line) const {
  const auto entry = numbers_.find(std::string(id));
  if (entry == numbers_.end()) input_.Fail(line, "no site has the id {}; add the site or remove the link", Quoted(id));
  return entry->second;
}

uint32_t NetworkBuilder::FindOrAdd(std::string_view id, size_t line) {
  const auto entry = numbers_.find(std::string(id));
  return entry != numbers_.end() ? entry->second : AddSite({.id = std::string(id)}, line);
}

uint32_t NetworkBuilder::DomainOf(std::string_view name) {
  return domains_.try_emplace(std::string(name), domains_.size() + 1).first->second;
}

std::vector<Site> NetworkBuilder::TakeSites(size_t line) {
  if (sites_.empty()) input_.Fail(line, "there are no sites; give at least one");
  return std::move(sites_);
}

void NetworkBuilder::AddLink(const ListedLink& link) {
  input_.CheckRoom(links_.size(), kMaxLinks, "links", link.line);
  links_.push_back(link);
}

Topology NetworkBuilder::MakeGraph(std::string format, size_t line) && {
  std::vector<Site> sites = TakeSites(line);
  FillOrRemoveUnmeasured(links_, sites, input_);
  return {.format = std::move(format), .sites = std::move(sites), .delays = LinkGraph{JoinDirections(links_, input_)}};
}

}  // namespace manyways
