#include "runtime_sim/explore/explorer.h"

#include <fmt/format.h>
#include <unistd.h>

#include <optional>
#include <utility>

#include "base/errors.h"
#include "base/stopwatch.h"
#include "runtime_core/cli/interrupt.h"
#include "runtime_core/cli/program.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/observing/run_totals.h"
#include "runtime_sim/explore/corpus_folder.h"
#include "runtime_sim/explore/findings.h"
#include "runtime_sim/explore/planner.h"
#include "runtime_sim/search/sweep.h"
#include "runtime_sim/search/trial_totals.h"

namespace manyways {
namespace explore {
namespace {

// This much of the time goes to the seeds of a plain sweep, in their order. No bug is then found three times later than
// by that.
constexpr double kShareOfSweep = 0.36;
// In a round, each process makes this many runs. The search learns from them only in the next round.
constexpr uint32_t kRunsOfASeries = 12;
constexpr Duration kSaveEvery = 1min;

// The scenario as the steered runs start from it: its own faults are listed, and no others are drawn.
Draft BaseOf(const Scenario& scenario, const std::filesystem::path& folder) {
  Draft base = Draft::Of(scenario, std::filesystem::current_path() / folder);
  *base.config.mutable_faults() = scenario.config().faults();
  *base.config.mutable_stay_broken() = scenario.config().stay_broken();
  return base;
}

class Explorer {
 public:
  Explorer(TrialPool& pool, const std::function<TrialRunner(RunDriver*)>& runner_with, const ScenarioSource& source,
           const ExploreOptions& options)
      : options_(options),
        source_(source),
        scenario_(DefineProtocol(), source),
        rules_(scenario_),
        store_(options.corpus.empty() ? std::nullopt : std::optional(CorpusFolder(options.corpus, scenario_))),
        folder_(store_ ? store_->failures() : ""),
        base_(BaseOf(scenario_, folder_)),
        next_seed_(store_ ? store_->LoadNextSeed(scenario_.config().seed()) : scenario_.config().seed()),
        planner_(source_, scenario_, rules_, next_seed_),
        driver_(scenario_.protocol(), rules_, planner_.census()),
        plain_pool_(pool),
        steered_runner_(runner_with(&driver_)),
        steered_pool_(std::bind_front(&Explorer::RunSeries, this), pool.processes(), options.limits),
        findings_(pool, folder_, scenario_.protocol().name, options.command) {
    RequireWritable("--explore", folder_ / "finding.txtpb");
    if (store_) planner_.Repeat(store_->Load());
    while (feedback_.size() < round_size()) feedback_.push_back(ShareWithForks<Feedback>());
  }

  Summary Run() {
    for (Duration sweeping{}; !MustStop();) {
      const Duration start = stopwatch_.elapsed();
      const bool sweeps = sweeping <= start * kShareOfSweep;
      sweeps ? SweepRound() : SteerRound();
      if (sweeps) sweeping += stopwatch_.elapsed() - start;
      ShowProgress();
      if (stopwatch_.elapsed() >= saved_at_ + kSaveEvery) Save();
    }
    ShowStatusLine({});
    Save();
    Summary summary = totals_.Conclude(scenario_);
    summary.run_seconds = ToSeconds(stopwatch_.elapsed());
    summary.exploration = {.runs = runs_,
                           .processes = plain_pool_.processes(),
                           .behaviours = planner_.corpus().behaviours(),
                           .kept = planner_.corpus().Runs().size(),
                           .failures = findings_.causes()};
    return summary;
  }

 private:
  // A run that has failed, and has yet to be confirmed.
  struct Suspect {
    Draft draft;
    search::Trial trial;
    Duration found_after;
  };

  uint32_t round_size() const { return kRunsOfASeries * plain_pool_.processes(); }
  bool IsOutOfTime() const { return stopwatch_.elapsed() >= options_.real_time || InterruptSignal() != 0; }
  bool MustStop() const { return IsOutOfTime() || (!options_.keeps_going && !findings_.causes().empty()); }

  void SweepRound() {
    const uint64_t first = next_seed_;
    const auto source_of = [&](uint64_t number) { return WithSeed(source_, first + number); };
    plain_pool_.Run(round_size(), source_of, [&](uint64_t number, const search::Trial& trial) {
      ++next_seed_;
      return Take(trial, [&] {
        return Draft::Of(Scenario(DefineProtocol(), source_of(number)), std::filesystem::current_path() / folder_);
      });
    });
    Confirm();
  }

  void SteerRound() {
    plans_.clear();
    for (const SharedWithForks<Feedback>& feedback : feedback_) {
      feedback->Clear();
      plans_.push_back(planner_.Next());
    }
    std::vector<bool> is_learnt(plans_.size());
    const auto choose_series = [&](uint64_t number) { return series_ = number, ScenarioSource(); };
    steered_pool_.Run(plain_pool_.processes(), choose_series, [&](uint64_t number, const search::Trial& trial) {
      // A series ends with its first failure, from which branches would only find the same again.
      size_t last = number * kRunsOfASeries;
      if (!feedback_[last]->has_begun && trial.error_status() == kExitOk) return false;
      for (; (last + 1) % kRunsOfASeries != 0 && feedback_[last + 1]->has_begun; ++last)
        planner_.Learn(plans_[last], *feedback_[last]);
      if (trial.findings().empty()) planner_.Learn(plans_[last], *feedback_[last]);
      runs_ += last % kRunsOfASeries;
      for (size_t run = number * kRunsOfASeries; run <= last; ++run) is_learnt[run] = true;
      return Take(trial, [&] {
        Draft draft = base_;
        draft.config.set_seed(plans_[last].seed);
        for (config::Fault& fault : feedback_[last]->Faults()) *draft.config.add_faults() = std::move(fault);
        return draft;
      });
    });
    for (size_t run = 0; run < plans_.size(); ++run) {
      if (!is_learnt[run]) planner_.PutBack(plans_[run]);
    }
    Confirm();
  }

  // Runs several plans in one child process, since a new process costs as much as a short run. Returns the summary of
  // the last, with the properties that have held in any, and with the time of all.
  Summary RunSeries(const ScenarioSource& /*unused*/, const std::function<void(Time)>& on_progress,
                    stats::RunTotals& totals) {
    Summary series;
    for (size_t run = series_ * kRunsOfASeries;
         run < (series_ + 1) * kRunsOfASeries && !series.HasFinding() && !IsOutOfTime(); ++run) {
      const std::string text = driver_.Prepare(base_, plans_[run], *feedback_[run]).Text();
      stats::RunTotals own;
      Summary summary = steered_runner_({.file = folder_ / "finding", .text = text}, on_progress, own);
      AddTotals(own, totals);
      // What an observer finds only at the end, such as a request without an answer, is due to that early end.
      if (driver_.has_let_off()) {
        summary.failure.reset();
        for (auto& [name, verdict] : summary.properties) verdict.failed = false;
      }
      for (const auto& [name, verdict] : series.properties) summary.properties[name].held |= verdict.held;
      if (!summary.HasFinding()) summary.simulated += series.simulated;
      series = std::move(summary);
    }
    return series;
  }

  // Returns whether the round is to go on.
  bool Take(const search::Trial& trial, const std::function<Draft()>& draft_of) {
    if (trial.error_status() == kExitBadInput) throw InputError("--explore: " + trial.error());
    if (trial.error_status() != kExitOk) throw EnvironmentError("--explore: " + trial.error());
    ++runs_;
    if (trial.findings().empty()) {
      totals_.Add(trial);
    } else {
      suspects_.push_back({draft_of(), trial, stopwatch_.elapsed()});
    }
    return !IsOutOfTime() && (options_.keeps_going || suspects_.empty());
  }

  void Confirm() {
    for (Suspect& suspect : std::exchange(suspects_, {})) {
      const auto confirmed = findings_.Add(suspect.draft, suspect.trial.findings(0), suspect.found_after);
      suspect.trial.clear_findings();
      totals_.Add(confirmed.value_or(suspect.trial));
    }
  }

  void ShowProgress() {
    const bool at_terminal = isatty(STDERR_FILENO) != 0;
    if (stopwatch_.elapsed() < shown_at_ + (at_terminal ? 250ms : std::max<Duration>(10s, options_.real_time / 200)))
      return;
    shown_at_ = stopwatch_.elapsed();
    const std::string line =
        fmt::format("exploring: {:.0f} of {:.0f} s, {} runs, {} behaviours, {} causes of failure", ToSeconds(shown_at_),
                    ToSeconds(options_.real_time), runs_, planner_.corpus().behaviours(), findings_.causes().size());
    at_terminal ? ShowStatusLine(line) : WriteLogLine(Severity::kInfo, line);
  }

  void Save() {
    saved_at_ = stopwatch_.elapsed();
    if (!store_) return;
    // A short search must not lose the stored runs that it had no time for.
    std::vector<Corpus::Sighting> runs(planner_.not_yet_repeated().begin(), planner_.not_yet_repeated().end());
    for (Corpus::Sighting& run : planner_.corpus().Runs()) runs.push_back(std::move(run));
    store_->Save(runs, next_seed_);
  }

  const Stopwatch stopwatch_;
  const ExploreOptions& options_;
  const ScenarioSource& source_;
  const Scenario scenario_;
  const FaultRules rules_;
  const std::optional<CorpusFolder> store_;
  const std::filesystem::path folder_;  // For the findings.
  const Draft base_;
  uint64_t next_seed_;
  Planner planner_;
  SteeredRun driver_;  // Each child process uses its copy.
  TrialPool& plain_pool_;
  TrialRunner steered_runner_;
  TrialPool steered_pool_;
  std::vector<Plan> plans_;                          // Those of the round.
  uint64_t series_ = 0;                              // In a child process, the one that it runs.
  std::vector<SharedWithForks<Feedback>> feedback_;  // One for each run of a round.
  std::vector<Suspect> suspects_;
  Findings findings_;
  TrialTotals totals_;
  uint64_t runs_ = 0;
  Duration shown_at_{};
  Duration saved_at_{};
};

}  // namespace
}  // namespace explore

Summary Explore(TrialPool& pool, const std::function<TrialRunner(RunDriver* driver)>& runner_with,
                ScenarioSource source, const ExploreOptions& options) {
  if (!Scenario(DefineProtocol(), source).config().has_random_faults()) {
    source.settings.push_back({.flag = "--explore", .path = "", .value = "random_faults={}"});
  }
  return explore::Explorer(pool, runner_with, source, options).Run();
}

}  // namespace manyways
