// The _dist binary: one rank of a simulation under mpirun.

#include <fmt/format.h>

#include <cstdio>

#include "base/descriptor.h"
#include "runtime_core/cli/program.h"
#include "runtime_core/observing/logging.h"
#include "runtime_dist/all_gather.h"
#include "runtime_dist/cluster_run.h"

namespace manyways {
namespace {

int Simulate(Communicator& communicator, const CommandLine& command_line) {
  const auto end_together = [&](int status, const char* message) {
    ShowStatusLine({});
    if (communicator.FirstLive() == communicator.rank()) fmt::print(stderr, "{}\n", message);
    return status;
  };
  try {
    return ClusterRun(communicator, command_line).Run();
  } catch (const SharedFailure& failure) {
    return end_together(failure.status(), failure.what());
  } catch (const RankLost& loss) {
    return end_together(kExitEnvironment, loss.what());
  } catch (...) {
    const ProgramError error = DescribeCurrentError();
    fmt::print(stderr, "{} (on rank {})\n", error.message, communicator.rank());
    communicator.Abort(error.status);
  }
}

const Usage kUsage = {
    .arguments = "[FLAGS], under mpirun",
    .purpose = "Simulates a scenario on MPI ranks. Except under smr, the result is that of one process.",
    .groups = {{"Scenario", {"scenario", "set", "nodes", "duration", "seed", "network"}},
               OutputFlags({"samples", "record", "record_budget"}),
               {"Each rank's engine", {"engine", "threads", "run_memory"}},
               {"Keeping in step", {"sync", "fan_out", "relax", "slow_share", "max_extra_delay"}},
               {"Which rank has which nodes", {"partition", "pilot", "traffic"}},
               {"Ranks that die", {"on_lost_rank", "rank_timeout"}}},
    .examples = {"mpirun -n 2 {} --nodes=100000", "mpirun -n 2 {} --nodes=100000 --sync=smr --relax=200ms"},
};

}  // namespace
}  // namespace manyways

int main(int argc, char** argv) try {
  manyways::ReserveStandardDescriptors();
  manyways::Communicator communicator;
  const auto simulate = [&](const manyways::CommandLine& command_line) {
    return manyways::Simulate(communicator, command_line);
  };
  const int status = manyways::RunProgram(argc, argv, manyways::kUsage, simulate, /*quiet=*/communicator.rank() != 0);
  communicator.Close(status);
  return status;
} catch (...) {
  const manyways::ProgramError error = manyways::DescribeCurrentError();
  fmt::print(stderr, "{}\n", error.message);
  return error.status;
}
