#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/networks/topology.h"
#include "runtime_sim/network/sites/graph.h"
#include "runtime_sim/network/sites/site_delays.h"

namespace manyways {

struct IndexNeeds {
  std::span<const uint32_t> sites = {};  // If not empty, only these sites will be looked up. They may repeat.
  bool limits_work = false;              // Whether to refuse a graph that would take over ten seconds or so.
};

// A topology together with what is derived from it: its connected components (called pieces), its delays, and the
// descriptions and warnings for the user.
class SiteMap {
 public:
  // Statistics of the delays between different sites of the largest component. If that component is a single site, they
  // describe the delay within that site.
  struct Spread {
    std::chrono::nanoseconds least;
    std::chrono::nanoseconds median;
    std::chrono::nanoseconds greatest;
    bool sampled;
  };

  // `name` is the name of the file or the generator, for use in messages.
  SiteMap(Topology topology, std::string_view name);
  SiteMap(const SiteMap&) = delete;
  SiteMap& operator=(const SiteMap&) = delete;

  const std::string& name() const { return name_; }
  const Topology& topology() const { return topology_; }
  const std::vector<Site>& sites() const { return topology_.sites; }
  // Unless the topology is a graph, links() is empty and graph() is null.
  std::span<const Link> links() const;
  const Graph* graph() const { return graph_.get(); }

  uint32_t pieces() const { return pieces_; }
  // The sites of the largest component, in ascending order. If several components are equally large, it is the first.
  const std::vector<uint32_t>& largest_piece() const { return largest_piece_; }

  // Returns the site with the label `name` or, failing that, with that id. If no site or several sites match, throws
  // std::invalid_argument with a message for the user.
  uint32_t Find(std::string_view name) const;

  // Returns the delay from `from` to each site. In a graph, each call costs one shortest-path search.
  std::vector<std::chrono::nanoseconds> DelaysFrom(uint32_t from) const;
  // Builds an index for many look-ups. The map must outlive the index. Throws InputError if the graph is large, has too
  // little hierarchy for hub labels, and has too many sites in use for a table.
  std::unique_ptr<SiteDelays> Index(const IndexNeeds& needs = {}) const;
  // The result is exact if there are at most `most_pairs` pairs of sites. Otherwise about that many pairs are sampled.
  Spread MeasureSpread(size_t most_pairs) const;

  // Returns one line, such as "net.gml: GML, 11 sites, 14 links; delays from great circles".
  std::string Describe() const;

 private:
  void FindLargestPiece();
  void CheckUnit();

  std::string name_;
  Topology topology_;
  std::unique_ptr<const Graph> graph_;
  uint32_t pieces_ = 1;
  std::vector<uint32_t> largest_piece_;
};

}  // namespace manyways
