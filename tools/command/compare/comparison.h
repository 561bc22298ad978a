#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tools/command/compare/estimate.h"

namespace manyways {

// The figures of several cases. A figure is a number or a truth of the summary, named by its path, as in
// "metrics.lookup_hops.mean".
struct Comparison {
  // One combination of a grid, or one summary.
  struct Case {
    std::vector<std::string> labels = {};  // One for each dimension.
    std::string protocol = {};
    std::string runtime = {};
    uint64_t runs = 0;  // That gave a summary.
    uint64_t failed = 0;
    std::map<std::string, std::vector<double>> values = {};
  };

  // Throws InputError, which names `file`.
  void AddRun(size_t index, std::string_view summary, std::string_view file);
  // Keeps the figures that have one of these names, with or without their first part, and those below them. Without
  // names, it keeps those that are not always zero. A name that fits none throws InputError. A grid only
  // warns, since its runs may have taken hours.
  void Choose(const std::vector<std::string>& names);

  // Empty if no run of the case has it.
  std::optional<Estimate> EstimateOf(const Case& one, const std::string& figure) const;

  std::vector<std::string> dimensions = {};
  bool is_grid = false;
  std::vector<Case> cases = {};
  std::string command = {};
  std::vector<std::string> figures = {};  // In the summaries' order.
  std::set<std::string> truths = {};      // Those of them that are shares of runs.
};

}  // namespace manyways
