#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "formats/networks/network_input.h"

namespace manyways {

// A link as it is listed in a file, before missing delays are filled in and directions are paired.
struct ListedLink {
  size_t line;
  uint32_t from;
  uint32_t to;
  std::optional<std::chrono::nanoseconds> delay;
  uint64_t rate = 0;
  bool directed = false;
};

// Collects the sites and links of a file. Sites are numbered in the order in which they are added. The methods throw
// InputError at `line`.
class NetworkBuilder {
 public:
  // `input` must outlive this object.
  explicit NetworkBuilder(NetworkInput& input) : input_(input) {}

  // Returns the new site's number. Throws if its id is empty or already used, if its id or label is not UTF-8, or if
  // there are already kMaxSites sites.
  uint32_t AddSite(Site site, size_t line);
  // Returns the number of the site with this id. Throws if there is none.
  uint32_t Find(std::string_view id, size_t line) const;
  uint32_t FindOrAdd(std::string_view id, size_t line);
  bool Contains(std::string_view id) const { return numbers_.contains(std::string(id)); }
  const std::vector<Site>& sites() const { return sites_; }

  // Returns the number of a domain. Domains are numbered from 1, in the order in which their names first appear.
  uint32_t DomainOf(std::string_view name);

  // Throws if there are already kMaxLinks links.
  void AddLink(const ListedLink& link);
  std::vector<ListedLink>& links() { return links_; }

  // Removes and returns the sites, for a network that is no graph. Throws if there are none.
  std::vector<Site> TakeSites(size_t line);

  // Converts the listed links, in order, to links that have a delay in both directions, and reports each repair.
  //
  // A link without a delay gets the great-circle delay between its ends. For this, a site without coordinates is placed
  // at the mean of its neighbours. If an end still has no place, the link is dropped, so that the reverse direction or
  // the shortest path is used instead.
  //
  // Directed links in opposite directions are paired in the order of the list, and a pair gets the lower of its two
  // rates. For its reverse direction, an unpaired directed link gets the least delay that is listed for that direction,
  // or its own delay if none is listed.
  //
  // Throws at `line` if there are no sites, and at the first link if none has a delay or coordinates at both ends.
  Topology MakeGraph(std::string format, size_t line) &&;

 private:
  NetworkInput& input_;
  std::vector<Site> sites_;
  // By id. Its buckets are sized for the file from the start, because rehashing a large table is slow.
  std::unordered_map<std::string, uint32_t> numbers_{std::min(input_.text.size() / 16, 2 * kMaxSites)};
  std::unordered_map<std::string, uint32_t> domains_;
  std::vector<ListedLink> links_;
};

}  // namespace manyways
