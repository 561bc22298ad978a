#include "runtime_sim/search/shrinker.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <utility>

#include "api/protocol.h"
#include "base/errors.h"
#include "base/text/printable.h"
#include "runtime_core/cli/interrupt.h"
#include "runtime_core/observing/logging.h"
#include "runtime_sim/search/reductions.h"
#include "runtime_sim/search/trial_findings.h"

namespace manyways {
namespace {

using search::Finding;
using search::Trial;

// The number of seeds per candidate in each pass. Any change sends a run down a different path, on which the bug may
// not show even though the change is irrelevant to it. A candidate that passes is therefore retried with other seeds.
// That is far more expensive, so it happens only after the cheap reductions are exhausted.
constexpr std::array kSeedsForACandidate = {1U, 8U, 64U};

bool IsSameFailure(const Finding& a, const Finding& b) { return CauseOf(a) == CauseOf(b); }

class Shrinker {
 public:
  Shrinker(TrialPool& pool, Draft draft, std::string file, uint64_t most_runs)
      : pool_(pool), file_(std::move(file)), most_runs_(most_runs), draft_(std::move(draft)) {}

  Summary::Shrinking Run() {
    const uint64_t faults_before = CountFaults(draft_);
    if (Begin()) {
      for (const uint32_t seeds : kSeedsForACandidate) {
        while (ReduceAll(seeds)) {
        }
      }
    }
    ShowStatusLine({});
    return {.file = file_,
            .runs = runs_,
            .faults_before = faults_before,
            .faults = CountFaults(draft_),
            .duration = ToDuration(draft_.config.duration()),
            .is_complete = !MustStop()};
  }

 private:
  using Reduction = Edits (*)(const Draft&, const Finding&);

  bool MustStop() const { return runs_ >= most_runs_ || InterruptSignal() != 0; }
  // Candidates run from their text form, so that what is tested is exactly what would be written to the file.
  ScenarioSource SourceOf(const Draft& draft) const { return {.file = file_, .text = draft.Text()}; }

  bool Begin() {
    pool_.Run(
        1, [&](uint64_t /*number*/) { return SourceOf(draft_); },
        [&](uint64_t /*number*/, const Trial& trial) {
          if (trial.error_status() != kExitOk) throw EnvironmentError("--shrink: " + trial.error());
          if (trial.findings().empty()) {
            throw EnvironmentError("--shrink: the seed passed when it ran again; try --check_determinism");
          }
          Accept(trial, trial.findings(0));
          return false;
        });
    return InterruptSignal() == 0;
  }

  // Applies each reduction until it makes no more progress. Returns whether the draft has become smaller.
  bool ReduceAll(uint32_t seeds) {
    bool has_gained = false;
    // The last two reductions give only small gains, so they get fewer seeds.
    for (const auto& [reduction, most_seeds] :
         {std::pair<Reduction, uint32_t>{LessTime, 64}, {FewerFaults, 64}, {LessWork, 8}, {MilderFaults, 8}}) {
      while (Reduce(reduction(draft_, finding_), std::min(seeds, most_seeds))) has_gained = true;
    }
    return has_gained;
  }

  // Accepts the first candidate that fails in the same way, and returns whether there was one. All edits are tried with
  // the draft's own seed before any is tried with the next seed.
  bool Reduce(const Edits& edits, uint32_t seeds) {
    const auto candidate = [&](uint64_t number) {
      Draft draft = draft_;
      edits[number % edits.size()](draft);
      draft.config.set_seed(draft.config.seed() + number / edits.size());
      return draft;
    };
    bool has_gained = false;
    const auto take = [&](uint64_t number, const Trial& trial) {
      ++runs_;
      const auto alike =
          std::ranges::find_if(trial.findings(), [&](const Finding& own) { return IsSameFailure(own, finding_); });
      has_gained = alike != trial.findings().end() && !HasLostLiveness(trial);
      if (has_gained) {
        draft_ = candidate(number);
        Accept(trial, *alike);
      }
      ShowProgress();
      return !has_gained && !MustStop();
    };
    if (!MustStop())
      pool_.Run(edits.size() * seeds, [&](uint64_t number) { return SourceOf(candidate(number)); }, take);
    return has_gained;
  }

  // Returns whether `trial` has a liveness failure that the best trial so far lacks. Such a scenario would keep failing
  // after the bug is fixed.
  bool HasLostLiveness(const Trial& trial) const {
    return std::ranges::any_of(trial.findings(), [&](const Finding& own) {
      return own.is_liveness() &&
             std::ranges::none_of(trial_.findings(), [&](const Finding& known) { return IsSameFailure(own, known); });
    });
  }

  void Accept(const Trial& trial, const Finding& finding) {
    finding_ = finding;
    trial_ = trial;
    std::ofstream out(file_);
    if (!(out << "# " << Printable(HeadlineOf(finding)) << '\n' << draft_.Text() << std::flush)) {
      throw EnvironmentError(fmt::format("--shrink: cannot write {}: {}", Printable(file_), std::strerror(errno)));
    }
  }

  void ShowProgress() const {
    if (runs_ % 16 != 0 || isatty(STDERR_FILENO) == 0) return;
    ShowStatusLine(fmt::format("shrinking: {} faults in {:.4g} s, after {} runs", CountFaults(draft_),
                               ToSeconds(ToDuration(draft_.config.duration())), runs_));
  }

  TrialPool& pool_;
  std::string file_;
  uint64_t most_runs_;
  uint64_t runs_ = 0;
  // The best scenario so far, the result of its run, and the finding in that result that is being preserved.
  Draft draft_;
  Trial trial_;
  Finding finding_;
};

}  // namespace

Summary::Shrinking Shrink(TrialPool& pool, const ScenarioSource& failing, const std::string& file, uint64_t most_runs) {
  const Scenario scenario(DefineProtocol(), failing);
  return Shrinker(pool, Draft::Of(scenario, std::filesystem::absolute(file).parent_path()), file, most_runs).Run();
}

}  // namespace manyways
