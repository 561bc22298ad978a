#pragma once

#include <chrono>
#include <cstddef>
#include <string>
#include <vector>

#include "formats/networks/diagnostics.h"
#include "formats/networks/read_options.h"
#include "formats/networks/topology.h"

namespace manyways {

inline constexpr size_t kMaxMatrixSites = 5'000;

// Collects the delays that a file gives for pairs of sites, and makes a DelayTable of them. It throws InputError.
class DelayMatrix {
 public:
  // Throws at `line` if there are more than kMaxMatrixSites sites. `diagnostics` must outlive this object.
  DelayMatrix(std::vector<Site> sites, size_t line, Diagnostics& diagnostics);

  // Off the diagonal, a delay of zero counts as unmeasured.
  void Set(size_t from, size_t to, std::chrono::nanoseconds delay, size_t line) {
    one_way_[from * sites_.size() + to] = delay;
    lines_[from] = line;
  }

  // Fills each unmeasured entry from the reverse direction, or else from the shortest path. Throws if no path connects
  // some pair of sites, or if the paths would take long to find.
  Topology Complete(std::string format, const ReadOptions& options) &&;

 private:
  std::vector<Site> sites_;
  Diagnostics& diagnostics_;
  std::vector<size_t> lines_;  // For each site, a line that an error can name.
  std::vector<std::chrono::nanoseconds> one_way_;
};

}  // namespace manyways
