// The _sim binary: a whole run in one process, or a search for bugs in many such runs.

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <algorithm>
#include <optional>

#include "analysis/report/report.h"
#include "base/errors.h"
#include "base/machine/usable_cores.h"
#include "base/output_file.h"
#include "base/text/printable.h"
#include "base/text/text_file.h"
#include "runtime_child/serve.h"
#include "runtime_core/cli/program.h"
#include "runtime_core/cli/run_flags.h"
#include "runtime_core/cli/summary_format.h"
#include "runtime_core/observing/logging.h"
#include "runtime_sim/determinism.h"
#include "runtime_sim/explore/explorer.h"
#include "runtime_sim/memory_watch.h"
#include "runtime_sim/network/overview.h"
#include "runtime_sim/progress_bar.h"
#include "runtime_sim/search/shrinker.h"
#include "runtime_sim/search/sweep.h"
#include "runtime_sim/search/trial_flags.h"
#include "runtime_sim/seed_notice.h"
#include "runtime_sim/sim_run.h"

DEFINE_string(previous, "", "an older build of this binary, on which every member starts, until it is upgraded");
DEFINE_uint64(sweep, 0, "runs this many seeds, from --seed on, on all cores");
DEFINE_bool(stop_at_first, false, "ends a sweep at its first failure");
DEFINE_string(explore, "",
              "searches for failures for this much real time, on all cores, guided by what runs do that is new");
DEFINE_string(corpus, "", "a folder in which --explore keeps what it has learnt and found, and from which it goes on");
DEFINE_bool(keep_going, false, "lets --explore go on after a failure");
DEFINE_string(junit, "", "a file for the verdicts as JUnit's XML");
DEFINE_string(shrink, "", "a file for the least scenario that fails as this seed does, or as a search's first failure");
DEFINE_uint64(shrink_runs, 20'000, "the most runs that --shrink may take");
DEFINE_bool(check_determinism, false,
            "runs the seed three times, in two processes, and names the first event that differs");

namespace manyways {
namespace {

void CheckSearchFlags(const CommandLine& command_line) {
  if (command_line.Has("sweep") && FLAGS_sweep == 0) throw InputError("--sweep: needs at least one seed");
  command_line.RequireOnlyWith({"shrink_runs"}, command_line.Has("shrink"), "--shrink");
  command_line.RequireOnlyWith({"stop_at_first"}, command_line.Has("sweep"), "--sweep");
  command_line.RequireOnlyWith({"corpus", "keep_going"}, command_line.Has("explore"), "--explore");
  for (const std::string_view flag : {"sweep", "report", "series"}) {
    if (command_line.Has("explore") && command_line.Has(flag))
      throw InputError(fmt::format("--{}: cannot go with --explore", flag));
  }
  const bool searches = command_line.Has("sweep") || command_line.Has("explore") || command_line.Has("shrink");
  if (command_line.Has("samples") && (searches || FLAGS_check_determinism)) {
    throw InputError("--samples: is for a plain run; give each seed a run and a file of its own");
  }
  command_line.RequireOnlyWith({"hang_after"}, searches, "--sweep, --explore or --shrink");
  if (searches && FLAGS_check_determinism) {
    throw InputError("--check_determinism: is for one seed, without --sweep, --explore and --shrink");
  }
  if (command_line.Has("junit")) RequireWritable("--junit", FLAGS_junit);
  if (command_line.Has("record") && (searches || FLAGS_check_determinism)) {
    throw InputError("--record: is for a plain run; record the seed or the scenario that this one finds");
  }
  if (command_line.Has("shrink")) RequireWritable("--shrink", FLAGS_shrink);
}

Summary Search(const CommandLine& command_line, const ScenarioSource& source, const Scenario& scenario,
               const EngineChoice& engine, uint32_t usable_cores, const PreviousBuild* previous) {
  const bool is_only_a_sweep = FLAGS_shrink.empty() && !command_line.Has("explore");
  const auto processes = static_cast<uint32_t>(
      std::min<uint64_t>(engine.CountThreads(usable_cores), is_only_a_sweep ? FLAGS_sweep : UINT32_MAX));
  const auto runner_with = [&](RunDriver* driver) -> TrialRunner {
    return [&, driver](const ScenarioSource& trial, const auto& on_progress, stats::RunTotals& totals) {
      SimRun run(trial, previous);
      Summary result = run.Run({.engine = engine.OnOneThread(),
                                .keeps_time_series = WantsReport(),
                                .on_window = on_progress,
                                .driver = driver});
      totals = run.totals();
      return result;
    };
  };
  const TrialLimits limits = TrialLimitsFromFlags(processes);
  TrialPool pool(runner_with(nullptr), processes, limits);

  Summary summary;
  std::optional<ScenarioSource> first_failure;
  if (command_line.Has("explore")) {
    std::vector<std::string> command = {command_line.Without({}).front()};
    if (previous != nullptr) command.push_back("--previous=" + FLAGS_previous);
    summary = Explore(pool, runner_with, source,
                      {.real_time = DurationOfFlag("explore", FLAGS_explore, 1ms),
                       .corpus = FLAGS_corpus,
                       .keeps_going = FLAGS_keep_going,
                       .limits = limits,
                       .command = command});
    if (!summary.exploration->failures.empty()) {
      const std::string& file = summary.exploration->failures.front().scenario;
      first_failure = {.file = file, .text = ReadTextFile(file), .has_previous_build = previous != nullptr};
    }
  } else {
    summary = Sweep(
        pool, source, scenario,
        {.seeds = std::max<uint64_t>(FLAGS_sweep, 1),
         .ends_at_a_failure = FLAGS_stop_at_first || !FLAGS_shrink.empty(),
         .command = command_line.Without({"sweep", "stop_at_first", "shrink", "shrink_runs", "hang_after", "run_memory",
                                          "seed", "threads", "summary", "report", "series", "junit"})});
    if (!summary.sweep->failures.empty()) first_failure = WithSeed(source, summary.sweep->failures.front().seed);
  }
  if (FLAGS_shrink.empty() || summary.interrupted) return summary;
  if (first_failure) {
    summary.shrinking = Shrink(pool, *first_failure, FLAGS_shrink, FLAGS_shrink_runs);
  } else {
    Warn("--shrink: nothing failed, so nothing was written");
  }
  return summary;
}

int PresentWithJunit(const Summary& summary, const RunDescription& run_description) {
  if (!FLAGS_junit.empty()) OutputFile(FLAGS_junit).Write(SummaryAsJunit(summary)).Close();
  return PresentWithReport(summary, run_description);
}

int Simulate(const CommandLine& command_line) {
  command_line.RequireNoArguments();
  CheckSearchFlags(command_line);
  CheckOutputFiles(command_line);
  const EngineChoice engine;
  const std::unique_ptr<PreviousBuild> previous =
      command_line.Has("previous") ? StartPreviousBuild(FLAGS_previous) : nullptr;
  ScenarioSource source = SimulatedScenarioFromFlags(command_line);
  source.has_previous_build = previous != nullptr;
  SimRun run(source, previous.get());
  TellAssumptions(run.scenario(), run.network());
  const uint32_t usable_cores = UsableCores();
  SamplesFile samples;
  const RunDescription run_description{run.scenario(), command_line,
                                       [&] { return OverviewOf(run.network(), run.scenario().member_count()); },
                                       std::nullopt, &samples};
  if (FLAGS_sweep > 0 || command_line.Has("explore") || !FLAGS_shrink.empty()) {
    return PresentWithJunit(Search(command_line, source, run.scenario(), engine, usable_cores, previous.get()),
                            run_description);
  }

  MemoryWatch memory;
  std::optional<SeedNotice> notice(run.scenario().config().seed());
  std::optional<ProgressBar> progress(run.scenario().end());
  const SimRun::Options options{.engine = engine,
                                .usable_cores = usable_cores,
                                .record = RecordFolderFromFlags(),
                                .record_budget = RecordBudgetFromFlags(),
                                .keeps_time_series = WantsReport(),
                                .samples = samples.Sink(),
                                .on_window = [&](Time time) {
                                  memory.NoteTime(time);
                                  progress->Update(time);
                                }};
  const Summary summary =
      FLAGS_check_determinism
          ? CheckDeterminism(run, options,
                             command_line.Without({"check_determinism", "summary", "report", "series", "junit"}))
          : run.Run(options);
  progress.reset();
  notice.reset();
  RecordFindings(summary);
  return PresentWithJunit(summary, run_description);
}

const Usage kUsage = {
    .arguments = "[FLAGS]",
    .purpose = "Simulates a scenario in one process. The same seed gives the same result, on any number of threads.",
    .groups = {{"Scenario", {"scenario", "set", "nodes", "duration", "seed", "network", "previous"}},
               OutputFlags({"samples", "junit", "record", "record_budget"}),
               {"Engine", {"engine", "threads", "run_memory"}},
               {"Finding bugs",
                {"sweep", "stop_at_first", "explore", "corpus", "keep_going", "hang_after", "shrink", "shrink_runs",
                 "check_determinism"}}},
    .examples = {"{} --nodes=1000 --duration=1m --set=network.loss=0.01 --report=run.html",
                 "{} --set='random_faults={{}}' --sweep=1000 --shrink=least.txtpb",
                 "{} --explore=10m --corpus=corpus --junit=results.xml",
                 "{} --previous=./older_sim --set='random_faults={{}}' --sweep=1000"},
};

}  // namespace
}  // namespace manyways

int main(int argc, char** argv) {
  manyways::ServeIfChild(argc, argv);
  return manyways::RunProgram(argc, argv, manyways::kUsage, manyways::Simulate);
}
