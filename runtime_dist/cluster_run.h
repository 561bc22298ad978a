#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "analysis/report/samples_file.h"
#include "runtime_core/cli/command_line.h"
#include "runtime_core/trace/folder_claim.h"
#include "runtime_core/trace/trace_writer.h"
#include "runtime_dist/cluster_flags.h"
#include "runtime_dist/cluster_layout.h"
#include "runtime_dist/journal_merger.h"
#include "runtime_dist/rank_loop.h"
#include "runtime_dist/transport/communicator.h"
#include "runtime_sim/engine_flags.h"

namespace manyways {

// One rank's part of a simulation over MPI. SharedFailure and RankLost are thrown on all ranks. After any other
// exception, the other ranks are still waiting, and the caller must abort them.
class ClusterRun {
 public:
  // Reads the flags and the input files, and checks that all ranks have read the same. Both arguments must outlive the
  // run.
  ClusterRun(Communicator& communicator, const CommandLine& command_line);

  // Runs the simulation. The lowest surviving rank presents the summary, and all ranks return that rank's exit status.
  int Run();

 private:
  std::string Load(const CommandLine& command_line);
  void CheckIntroductions(const std::vector<std::string>& introductions);
  RankLoop::Plan MakePlan(const ClusterLayout& layout) const;
  std::unique_ptr<TraceWriter> OpenTrace(const Roster& roster, bool is_relaxed) const;
  int PresentSummary(JournalMerger& merger, const ClusterLayout& layout, const RankLoop::Plan& plan,
                     Duration real_time) const;
  int AgreeOnStatus(const std::function<int()>& present);

  Communicator& communicator_;
  const CommandLine& command_line_;
  std::optional<ClusterFlags> flags_;
  std::optional<EngineChoice> choice_;
  std::optional<Scenario> scenario_;
  std::optional<Network> network_;
  std::optional<Roster> roster_;
  std::unique_ptr<SamplesFile> samples_;  // Only on rank 0.
  // Rank 0 holds the claim on the trace folder for all ranks, until it has opened its own trace.
  std::optional<FolderClaim> claim_;
  uint32_t usable_cores_ = 1;
};

}  // namespace manyways
