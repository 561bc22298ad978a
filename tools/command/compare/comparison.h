#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/command/compare/estimate.h"

namespace manyways {

// The figures of several cases, for comparing them. A figure is a number or a boolean from a run's summary, and is
// named by its path, such as "metrics.lookup_hops.mean".
struct Comparison {
  struct FailedRun {
    uint64_t seed;
    std::string command;
  };

  // One combination of parameters in a grid, or one summary file.
  struct Case {
    std::vector<std::string> labels = {};  // One for each dimension.
    std::string protocol = {};
    std::string runtime = {};
    uint64_t runs = 0;  // The number of runs that produced a summary.
    std::vector<FailedRun> failed = {};
    std::map<std::string, std::vector<double>> values = {};
    // For each histogram, the percentiles of all runs, each with the number of values that it stands for.
    std::map<std::string, std::map<double, double>> distributions = {};
  };

  // Adds the figures of a JSON summary to the case at `index`. Throws InputError, naming `file`, if it is invalid.
  void AddRun(size_t index, std::string_view summary, std::string_view file);
  // Narrows `figures` to those that match one of `names`. A name matches a figure's path or an enclosing path, with or
  // without the path's first part. If `names` is empty, keeps the verdicts and the figures that are not always zero. A
  // name that matches nothing throws InputError. For a grid it only prints a warning, because the runs may have taken
  // hours.
  void Choose(const std::vector<std::string>& names);

  // Returns nullopt if no run of the case has the figure.
  std::optional<Estimate> EstimateOf(const Case& one, const std::string& figure) const;

  // Returns points of the histogram's cumulative distribution over all runs of the case: a value and a share.
  static std::vector<std::pair<double, double>> CurveOf(const Case& one, const std::string& histogram);

  std::vector<std::string> dimensions = {};
  bool is_grid = false;
  std::vector<Case> cases = {};
  std::string command = {};
  std::vector<std::string> figures = {};  // In the summaries' order.
  std::set<std::string> truths = {};      // The boolean figures. Their estimates are shares of the runs.
};

}  // namespace manyways
