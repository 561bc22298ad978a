#include "runtime_sim/search/trial_totals.h"

#include <algorithm>

#include "runtime_core/cli/interrupt.h"
#include "runtime_core/observing/run_totals.h"

namespace manyways {

void TrialTotals::Add(const search::Trial& trial) {
  ++runs_;
  AddTotals(trial.totals(), totals_);
  // Fault intervals differ from seed to seed, so they have no meaningful sum.
  if (totals_.has_time_series()) totals_.mutable_time_series()->clear_fault_intervals();
  longest_ = std::max(longest_, Duration(trial.simulated_nanoseconds()));
  // The sum saturates, because a sweep's total simulated time can overflow a Duration.
  simulated_ += std::min(Duration(trial.simulated_nanoseconds()), Duration::max() - simulated_);
  peak_rss_bytes_ = std::max(peak_rss_bytes_, trial.peak_rss_bytes());
  for (const search::Verdict& verdict : trial.verdicts()) {
    held_[verdict.property()] += verdict.held() ? 1 : 0;
    verdicts_[verdict.property()].kind = verdict.kind();
    if (!verdict.has_abstention()) continue;
    verdicts_[verdict.property()].abstained = true;
    verdicts_[verdict.property()].explanation = verdict.abstention();
  }
  for (const search::Finding& finding : trial.findings()) {
    if (finding.kind() == search::Finding::PROPERTY) verdicts_[finding.property()].failed = true;
  }
}

Summary TrialTotals::Conclude(const Scenario& scenario) {
  totals_.clear_failure();
  Summary summary = Summarize(scenario, totals_, Time(simulated_));
  for (auto& [name, verdict] : verdicts_) verdict.held = !verdict.failed && held_[name] > 0;
  summary.properties = verdicts_;
  summary.peak_rss_bytes = peak_rss_bytes_;
  summary.runtime = "sim";
  summary.interrupted = InterruptSignal() != 0;
  return summary;
}

}  // namespace manyways
