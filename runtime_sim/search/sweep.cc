#include "runtime_sim/search/sweep.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <map>
#include <utility>

#include "base/errors.h"
#include "base/stopwatch.h"
#include "base/text/printable.h"
#include "runtime_core/cli/summary_format.h"
#include "runtime_core/observing/logging.h"
#include "runtime_sim/search/trial_findings.h"
#include "runtime_sim/search/trial_totals.h"

namespace manyways {
namespace {

using search::Trial;

constexpr Duration kRedrawEvery = 250ms;
constexpr size_t kMaxPrinted = 10;
constexpr uint64_t kMinSeedsALine = 50;
constexpr uint64_t kMaxProgressLines = 2000;

Summary::Sweep::FailedSeed Describe(const Trial& trial, uint64_t seed, const std::vector<std::string>& words) {
  const search::Finding& first = trial.findings(0);
  return {.seed = seed,
          .kind = KindOf(first),
          .property = first.property(),
          .at = Time(Duration(first.nanoseconds())),
          .explanation = first.explanation(),
          .digest = trial.has_totals() ? std::optional(trial.totals().digest()) : std::nullopt,
          .command = fmt::format("{} --seed={}", ShellCommand(words), seed)};
}

// `indices` has the index in the sweep's causes for each CauseOf().
void AddToCause(const Trial& trial, std::map<std::string, size_t>& indices, Summary::Sweep& sweep) {
  const Summary::Sweep::FailedSeed& failure = sweep.failures.back();
  const auto [entry, is_new] = indices.try_emplace(CauseOf(trial.findings(0)), sweep.causes.size());
  if (is_new) sweep.causes.push_back({.count = 0, .shortest = failure, .seeds = {}});
  Summary::Sweep::Cause& cause = sweep.causes[entry->second];
  ++cause.count;
  cause.seeds.push_back(failure.seed);
  if (failure.at < cause.shortest.at) cause.shortest = failure;
}

}  // namespace

ScenarioSource WithSeed(ScenarioSource source, uint64_t seed) {
  source.settings.push_back({.flag = "--sweep", .path = "seed", .value = std::to_string(seed)});
  return source;
}

Summary Sweep(TrialPool& pool, const ScenarioSource& source, const Scenario& scenario, const SweepPlan& plan) {
  const uint64_t first = scenario.config().seed();
  if (plan.seeds - 1 > UINT64_MAX - first) throw InputError("--sweep: its seeds go past the greatest, 2^64 - 1");
  TrialTotals totals;
  Summary::Sweep sweep;
  std::vector<Summary::Sweep::FailedSeed>& failures = sweep.failures;
  std::map<std::string, size_t> cause_indices;
  const Stopwatch stopwatch;
  // Without a terminal, progress is logged as lines. If the sweep is killed, the last line shows which seed it had
  // reached.
  const bool at_terminal = isatty(STDERR_FILENO) != 0;
  const uint64_t seeds_a_line = std::max(plan.seeds / kMaxProgressLines, kMinSeedsALine);
  Duration redraw_at{};
  const auto tell_progress = [&](uint64_t done) {
    const bool is_due = at_terminal ? stopwatch.elapsed() >= redraw_at : done % seeds_a_line == 0;
    if (!is_due || done == plan.seeds) return;
    redraw_at = stopwatch.elapsed() + kRedrawEvery;
    const std::string line = fmt::format("running seeds from {} on; {} of {} seeds are done, {} failed", first + done,
                                         done, plan.seeds, failures.size());
    at_terminal ? ShowStatusLine(line) : WriteLogLine(Severity::kInfo, line);
  };

  const auto take = [&](uint64_t number, const Trial& trial) {
    if (trial.error_status() != kExitOk) {
      const std::string message = fmt::format("with seed {}: {}", first + number, trial.error());
      trial.error_status() == kExitBadInput ? throw InputError(message) : throw EnvironmentError(message);
    }
    totals.Add(trial);
    if (!trial.findings().empty()) {
      failures.push_back(Describe(trial, first + number, plan.command));
      AddToCause(trial, cause_indices, sweep);
      ShowStatusLine({});
      if (failures.size() <= kMaxPrinted) fmt::print(stderr, "{}", FailedSeedAsText(failures.back()));
      if (failures.size() == kMaxPrinted + 1)
        fmt::print(stderr, "finding: more seeds fail; --summary lists them all\n");
    }
    tell_progress(number + 1);
    return failures.empty() || !plan.ends_at_a_failure;
  };
  tell_progress(0);
  pool.Run(plan.seeds, [&](uint64_t number) { return WithSeed(source, first + number); }, take);
  ShowStatusLine({});

  Summary summary = totals.Conclude(scenario);
  sweep.seeds = totals.runs();
  sweep.processes = pool.processes();
  sweep.longest_run = totals.longest_run();
  sweep.held = totals.held();
  summary.sweep = std::move(sweep);
  summary.run_seconds = ToSeconds(stopwatch.elapsed());
  return summary;
}

}  // namespace manyways
