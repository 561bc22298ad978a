#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "runtime_core/observing/summary.h"
#include "runtime_sim/search/draft.h"
#include "runtime_sim/search/trial_pool.h"

namespace manyways::explore {

// The failures of a search, by cause. For each cause it keeps the scenario that fails soonest, as a file.
class Findings {
 public:
  // `pool` runs scenarios plainly. `command` runs the program, and lacks only --scenario.
  Findings(TrialPool& pool, std::filesystem::path folder, std::string protocol, std::vector<std::string> command)
      : pool_(pool), folder_(std::move(folder)), protocol_(std::move(protocol)), command_(std::move(command)) {}

  // Takes a run that has had `finding`. A scenario counts only if it fails by itself, so one that is to be kept is run
  // again. Returns the trial of that run if it has failed. The draft's paths must be relative to the folder.
  std::optional<search::Trial> Add(const Draft& draft, const search::Finding& finding, Duration found_after);

  const std::vector<Summary::Exploration::Cause>& causes() const { return causes_; }

 private:
  TrialPool& pool_;
  std::filesystem::path folder_;
  std::string protocol_;
  std::vector<std::string> command_;
  std::vector<Summary::Exploration::Cause> causes_;
  std::map<std::string, size_t> index_;  // By CauseOf().
  bool has_warned_ = false;
};

}  // namespace manyways::explore
