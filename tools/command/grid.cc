// manyways grid: runs a scenario with every combination of some parameters, and several seeds.

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "base/errors.h"
#include "base/machine/usable_cores.h"
#include "base/text/printable.h"
#include "formats/proto_text/assignments.h"
#include "runtime_core/cli/interrupt.h"
#include "tools/command/run_pool.h"
#include "tools/command/shared_flags.h"
#include "tools/command/subcommand.h"

DEFINE_string(vary, "", "a field of the scenario and its values, as in network.loss=0,0.01,0.1; may be repeated");
DEFINE_uint32(seeds, 10, "how many seeds each combination gets");
DEFINE_uint32(jobs, 0, "how many run at once; by default one for each core, or one in all unless the binary is a _sim");
DECLARE_string(seed);

namespace manyways {
namespace {

constexpr size_t kMaxCases = 1000;
constexpr size_t kMaxRuns = 100'000;
constexpr uint32_t kMaxJobs = 1024;

// Builds a case for each combination of the --vary values. The first field varies slowest.
Comparison LayOutGrid(const CommandLine& command_line) {
  Comparison grid{.is_grid = true, .cases = {{}}};
  for (const std::string& flag : command_line.ValuesOf("vary")) {
    const size_t equals = flag.find('=');
    const std::vector<std::string_view> values =
        SplitList(std::string_view(flag).substr(equals == std::string::npos ? flag.size() : equals + 1), "--vary");
    const std::string field = flag.substr(0, equals);
    if (field.empty() || values.empty())
      throw InputError(fmt::format("--vary: {} is not a field and its values, as in nodes=100,1000", Quoted(flag)));
    if (field == "seed") throw InputError("--vary: the seeds are those of --seed and --seeds");
    if (std::ranges::count(grid.dimensions, field) != 0 ||
        std::set(values.begin(), values.end()).size() < values.size())
      throw InputError(fmt::format("--vary: {} or one of its values is given twice", Quoted(field)));
    if (grid.cases.size() * values.size() > kMaxCases)
      throw InputError(fmt::format("--vary: a grid has {} combinations at most", kMaxCases));
    grid.dimensions.push_back(field);
    for (const Comparison::Case& shorter : std::exchange(grid.cases, {})) {
      for (const std::string_view value : values) grid.cases.emplace_back(shorter).labels.emplace_back(value);
    }
  }
  if (FLAGS_seeds < 1 || FLAGS_seeds > kMaxRuns / grid.cases.size())
    throw InputError(fmt::format("--seeds: must be from 1 to {} for this grid", kMaxRuns / grid.cases.size()));
  return grid;
}

uint64_t FirstSeed() {
  uint64_t seed = 1;
  const char* const end = FLAGS_seed.data() + FLAGS_seed.size();
  const auto [stop, error] = std::from_chars(FLAGS_seed.data(), end, seed);
  if (FLAGS_seed.empty() || (stop == end && error == std::errc() && seed <= UINT64_MAX - (FLAGS_seeds - 1)))
    return seed;
  throw InputError(
      fmt::format("--seed: {} is not a whole number that leaves room for the others below 2^64", Quoted(FLAGS_seed)));
}

// Rejects flags for the binary that the grid sets itself or cannot support. A repeated flag takes its last value, so
// either the grid's value or the user's would be silently ignored.
void RequireNoClash(const std::vector<std::string>& command, const Comparison& grid) {
  for (const std::string& word : command) {
    const std::string name = word.starts_with("--") ? word.substr(2, word.find('=') - 2) : "";
    const bool is_ours = name == "seed" || name == "summary" || name == "report" || name == "series" ||
                         name == "record" || name == "sweep" || name == "shrink" || name == "explore" ||
                         name == "junit";
    if (is_ours || std::ranges::count(grid.dimensions, name) != 0)
      throw InputError(fmt::format("--{}: cannot be given to the runs of this grid", Printable(name)));
  }
}

int RunGrid(const CommandLine& command_line) {
  std::vector<std::string> command = command_line.arguments();
  if (command.empty()) throw InputError("give a protocol's binary; see --help");
  Comparison grid = LayOutGrid(command_line);
  RequireNoClash(command, grid);
  grid.command = ShellCommand(command_line.Without({"csv", "report", "json"}));
  const uint64_t first_seed = FirstSeed();
  if (FLAGS_jobs > kMaxJobs) throw InputError(fmt::format("--jobs: {} at most", kMaxJobs));
  std::vector<std::string> inputs = command;
  for (std::string& word : inputs) word.erase(0, word.find('=') + 1);
  CheckComparisonFlags(command_line, inputs);

  const bool is_sim = command.front().ends_with("_sim");
  const uint32_t jobs = FLAGS_jobs != 0 ? FLAGS_jobs : is_sim ? UsableCores() : 1;
  if (is_sim && jobs > 1) command.insert(command.begin() + 1, "--threads=1");
  // All cases run with one seed before any runs with the next. A bad value then fails early, and an interrupted grid
  // has results for every case.
  const auto command_of = [&](size_t run) {
    std::vector<std::string> words = command;
    for (size_t i = 0; i < grid.dimensions.size(); ++i)
      words.push_back(fmt::format("--set={}={}", grid.dimensions[i], grid.cases[run % grid.cases.size()].labels[i]));
    words.push_back(fmt::format("--seed={}", first_seed + run / grid.cases.size()));
    return words;
  };
  CatchInterrupts();
  const std::vector<RunResult> results = RunAll(grid.cases.size() * FLAGS_seeds, jobs, command_of);
  for (const RunResult& result : results) {
    if (result.summary)
      grid.AddRun(result.number % grid.cases.size(), *result.summary, "the output of " + command.front());
    if (!result.has_failed) continue;
    const uint64_t seed = first_seed + result.number / grid.cases.size();
    grid.cases[result.number % grid.cases.size()].failed.push_back({seed, ShellCommand(command_of(result.number))});
  }
  const bool has_finding = std::ranges::any_of(results, &RunResult::has_failed);
  if (InterruptSignal() != 0) fmt::print(stderr, "warning: stopped after {} runs\n", results.size());
  PresentComparison(command_line, std::move(grid));
  return has_finding ? kExitFinding : InterruptSignal() != 0 ? kExitSignalled + InterruptSignal() : kExitOk;
}

}  // namespace

const Subcommand kGridCommand = {
    .name = "grid",
    .usage = {.arguments = "[FLAGS] BINARY [-- ITS_FLAGS]",
              .purpose =
                  "Runs a scenario over a grid of parameters and seeds, and gives means with confidence intervals.",
              .groups = {{"Runs", {"vary", "seeds", {"seed", "the first seed (default: 1)"}, "jobs"}},
                         {"Output", {kMetricFlag, kCsvFlag, kChartsFlag, kJsonFlag}}},
              .examples = {"{} ./xring_sim --vary=network.loss=0,0.05,0.2 --report=grid.html -- --nodes=32"}},
    .run = RunGrid,
};

}  // namespace manyways
