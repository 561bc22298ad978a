#pragma once

// Implements the flags --report and --series.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "analysis/report/samples_file.h"
#include "runtime_core/cli/command_line.h"
#include "runtime_core/observing/network_overview.h"
#include "runtime_core/observing/summary.h"
#include "runtime_core/scenario/scenario.h"

namespace manyways {

// Returns whether --report or --series is set, in which case the run must record its time series.
bool WantsReport();

// Throws InputError if an output file named by a flag cannot be written, or is the same as another output or input
// file.
void CheckOutputFiles(const CommandLine& command_line);

// The information that a report needs in addition to the summary.
struct RunDescription {
  struct Cluster {
    size_t ranks;
    bool is_relaxed;
    std::string rank_groups;  // JSON, as page/cluster.ts reads it.
  };

  const Scenario& scenario;
  const CommandLine& command_line;
  std::function<NetworkOverview()> overview_network;
  std::optional<Cluster> cluster = std::nullopt;  // For a run on ranks.
  SamplesFile* samples = nullptr;
};

// Writes the files for --report and --series and closes that of --samples, then calls Present() and returns its exit
// status. If writing a file throws, the summary is still presented before the exception is rethrown.
int PresentWithReport(const Summary& summary, const RunDescription& run_description);

}  // namespace manyways
