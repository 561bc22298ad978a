#pragma once

#include <chrono>
#include <cstddef>
#include <string>
#include <vector>

#include "formats/networks/network_input.h"

namespace manyways {

inline constexpr size_t kMaxMatrixSites = 5'000;

// Throws InputError at `line`, because a matrix has more than kMaxMatrixSites sites.
[[noreturn]] void RefuseMatrixSize(size_t line, const InputFile& file);

// Collects the delays that a file gives for pairs of sites, and makes a DelayTable of them. It throws InputError.
class DelayMatrix {
 public:
  // Throws at `line` if there are more than kMaxMatrixSites sites. `input` must outlive this object.
  DelayMatrix(std::vector<Site> sites, size_t line, NetworkInput& input);

  // Off the diagonal, a delay of zero counts as unmeasured.
  void Set(size_t from, size_t to, std::chrono::nanoseconds delay, size_t line) {
    At(from, to) = delay;
    lines_[from] = line;
  }

  // Fills each unmeasured entry from the reverse direction, or else from the shortest path. Throws if no path connects
  // some pair of sites, or if the paths would take long to find.
  Topology Complete(std::string format) &&;

 private:
  std::chrono::nanoseconds& At(size_t from, size_t to) { return one_way_[from * sites_.size() + to]; }
  // Each returns how many entries it has filled.
  size_t FillFromReverse();
  size_t FillFromShortestPaths();

  std::vector<Site> sites_;
  NetworkInput& input_;
  std::vector<size_t> lines_;  // For each site, a line that an error can name.
  std::vector<std::chrono::nanoseconds> one_way_;
};

}  // namespace manyways
