#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "formats/networks/topology.h"

namespace manyways {

// The delay between two sites that have no path between them.
inline constexpr std::chrono::nanoseconds kUnreachable = std::chrono::nanoseconds::max();

// The links of a topology, indexed for graph searches. This is the only class that uses Boost.Graph.
class Graph {
 public:
  // One direction of a link between two different sites.
  struct Arc {
    uint32_t to;
    uint32_t channel;  // Twice the link's index, plus 1 for its backward direction.
    std::chrono::nanoseconds delay;
    std::chrono::nanoseconds delay_back;
  };

  // What a search spends on an arc, in steps of a nanosecond or two. Work is counted, and not timed, so that every
  // machine accepts the same files.
  static constexpr uint64_t kStepsPerArc = 20;

  Graph(size_t sites, std::span<const Link> links);
  ~Graph();

  uint32_t sites() const { return static_cast<uint32_t>(within_.size()); }
  std::span<const Arc> ArcsOf(uint32_t site) const;
  // Whether every link has the same delay in both directions.
  bool symmetric() const { return symmetric_; }
  // The delay within a site, which is that of its self-loop, or zero if it has none.
  std::chrono::nanoseconds Within(uint32_t site) const { return within_[site]; }

  // Returns the number of each site's connected component. Components are numbered from 0, in the order of their first
  // sites.
  std::vector<uint32_t> Pieces() const;
  // Returns the delay of the shortest path to each site, or kUnreachable. The entry for `from` itself is Within(from).
  std::vector<std::chrono::nanoseconds> DelaysFrom(uint32_t from) const;

 private:
  struct Adjacency;

  std::unique_ptr<const Adjacency> adjacency_;
  std::vector<std::chrono::nanoseconds> within_;
  bool symmetric_ = true;
};

}  // namespace manyways
