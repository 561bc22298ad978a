#include "runtime_sim/explore/findings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "base/errors.h"
#include "base/output_file.h"
#include "base/text/printable.h"
#include "runtime_core/cli/interrupt.h"
#include "runtime_core/cli/summary_format.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/trace/output.h"
#include "runtime_sim/search/trial_findings.h"

namespace manyways::explore {
namespace {

// The hash keeps it from replacing the file of another search.
std::string FileNameFor(const std::string& protocol, const search::Finding& finding, const std::string& scenario) {
  std::string name = protocol + '-' + (finding.property().empty() ? KindOf(finding) : finding.property());
  std::ranges::replace_if(name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '-'; }, '_');
  return fmt::format("{:.100}-{:08x}.txtpb", name, TagOf(scenario));
}

}  // namespace

std::optional<search::Trial> Findings::Add(const Draft& draft, const search::Finding& finding, Duration found_after) {
  const auto known = index_.find(CauseOf(finding));
  if (known != index_.end() && causes_[known->second].at <= Time(Duration(finding.nanoseconds()))) {
    ++causes_[known->second].count;
    return std::nullopt;
  }

  const std::string text = draft.Text();
  search::Trial trial;
  pool_.Run(
      1, [&](uint64_t /*number*/) { return ScenarioSource{.file = folder_ / "finding", .text = text}; },
      [&](uint64_t /*number*/, const search::Trial& result) { return trial = result, false; });
  if (trial.error_status() != kExitOk) throw EnvironmentError("--explore: " + trial.error());
  if (trial.findings().empty()) {
    if (InterruptSignal() == 0 && !std::exchange(has_warned_, true)) {
      Warn("--explore: a run failed, but its scenario passed when it ran again; try --check_determinism");
    }
    return std::nullopt;
  }

  const search::Finding& first = trial.findings(0);
  const Time at{Duration(first.nanoseconds())};
  const auto [entry, is_new] = index_.try_emplace(CauseOf(first), causes_.size());
  if (is_new) {
    const std::string file = folder_ / FileNameFor(protocol_, first, text);
    std::vector<std::string> command = command_;
    command.push_back("--scenario=" + file);
    causes_.push_back(
        {KindOf(first), first.property(), Time::max(), {}, file, ShellCommand(command), 0, ToSeconds(found_after)});
  }
  Summary::Exploration::Cause& cause = causes_[entry->second];
  ++cause.count;
  if (at >= cause.at) return trial;
  cause.at = at;
  cause.explanation = first.explanation();
  OutputFile(cause.scenario).Write(fmt::format("# {}\n{}", Printable(HeadlineOf(first)), text)).Close();
  if (is_new) {
    ShowStatusLine({});
    fmt::print(stderr, "{}", ExploredCauseAsText(cause));
  }
  return trial;
}

}  // namespace manyways::explore
