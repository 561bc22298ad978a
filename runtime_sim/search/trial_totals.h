#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "runtime_core/observing/summary.h"
#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/search/trial.pb.h"

namespace manyways {

// Adds up the runs of a search.
class TrialTotals {
 public:
  void Add(const search::Trial& trial);

  uint64_t runs() const { return runs_; }
  Duration longest_run() const { return longest_; }
  // For each property, the number of runs in which it held.
  const std::map<std::string, uint64_t>& held() const { return held_; }

  // A property has failed if it has in any run, and has held if it has in some and failed in none.
  Summary Conclude(const Scenario& scenario);

 private:
  uint64_t runs_ = 0;
  std::map<std::string, uint64_t> held_;
  stats::RunTotals totals_;
  Duration simulated_{};
  Duration longest_{};
  uint64_t peak_rss_bytes_ = 0;
  std::map<std::string, Summary::Verdict> verdicts_;
};

}  // namespace manyways
