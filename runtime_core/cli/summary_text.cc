#include <fmt/format.h>

#include <algorithm>

#include "base/text/printable.h"
#include "runtime_core/cli/summary_format.h"

namespace manyways {
namespace {

std::string Seconds(Time time) { return fmt::format("{:.12g} s", ToSeconds(time)); }

std::string Describe(const Summary::Verdict& verdict) {
  std::string text = verdict.held                   ? "held"
                     : verdict.failed               ? "FAILED"
                     : verdict.abstained            ? "not judged"
                     : verdict.kind == "eventually" ? "not reached, in a run that is incomplete"
                                                    : "not reached";
  if (verdict.at) text += " at " + Seconds(*verdict.at);
  if (!verdict.explanation.empty()) text += ": " + Printable(verdict.explanation);
  return text;
}

std::string DescribeInSweep(const Summary::Verdict& verdict, uint64_t held, uint64_t seeds) {
  if (verdict.abstained) return Describe(verdict);
  if (verdict.kind != "sometimes")
    return fmt::format("{}held in {} of {} seeds", verdict.failed ? "FAILED; " : "", held, seeds);
  return held == 0 ? "NOT REACHED by any seed" : fmt::format("reached by {} of {} seeds", held, seeds);
}

std::string Describe(const Summary::Replay::Divergence& divergence) {
  return fmt::format("at event {}: node #{} at {}, on {}: {}", divergence.event, divergence.node.member(),
                     Seconds(divergence.time), divergence.input, divergence.cause);
}

std::string Describe(const Summary::Replay& replay) {
  if (replay.divergence) return "DIVERGED";
  if (const auto& carried_on = replay.carried_on) {
    return fmt::format("carried on from just before event {}, at {}; messages in flight: {}", carried_on->event,
                       Seconds(carried_on->time), carried_on->messages_in_flight);
  }
  return replay.gaps.empty() ? "exact" : "exact, as far as the trace goes";
}

std::string Describe(const Summary::Replay::Violation& violation) {
  return fmt::format(
      "finding: event {} breaks {}: node #{} at {}, on {}\n{}", violation.event, Printable(violation.property),
      violation.node.member(), Seconds(violation.time), violation.input,
      violation.follows_a_gap ? "  some facts before it are missing, so this may be a false alarm\n" : "");
}

// Takes a seed of a sweep, or a cause of an exploration.
template <typename Failure>
std::string DescribeFailure(const Failure& failure) {
  const std::string what = failure.kind == "property" ? Printable(failure.property) + " FAILED"
                           : failure.kind == "hang"   ? "HUNG"
                           : failure.kind == "crash"  ? "CRASHED"
                                                      : "FAILED";
  return fmt::format("{} at {}{}{}\n  {}\n", what, Seconds(failure.at), failure.explanation.empty() ? "" : ": ",
                     Printable(failure.explanation), failure.command);
}

// A search prints a failure as it finds it, so a single one needs no summing up.
std::string CausesAsText(const Summary& summary) {
  std::string text;
  if (summary.sweep && summary.sweep->failures.size() > 1) {
    for (const auto& [count, shortest, seeds] : summary.sweep->causes) {
      text += fmt::format("cause of {} of the failures, soonest with seed {}: {}", count, shortest.seed,
                          DescribeFailure(shortest));
    }
  }
  if (summary.exploration &&
      std::ranges::any_of(summary.exploration->failures, [](const auto& cause) { return cause.count > 1; })) {
    for (const Summary::Exploration::Cause& cause : summary.exploration->failures) {
      text += fmt::format("cause of {} of the failures: {}", cause.count, DescribeFailure(cause));
    }
  }
  return text;
}

std::vector<std::pair<std::string, std::string>> SearchRows(const Summary& summary) {
  std::vector<std::pair<std::string, std::string>> rows;
  if (const auto& sweep = summary.sweep) {
    rows.emplace_back("sweep", fmt::format("{} seeds in {} processes, {} {}", sweep->seeds, sweep->processes,
                                           sweep->failures.size(), sweep->failures.empty() ? "failed" : "FAILED"));
  }
  if (const auto& found = summary.exploration) {
    rows.emplace_back("explore",
                      fmt::format("{} runs in {} processes, {} behaviours, {}", found->runs, found->processes,
                                  found->behaviours, found->failures.empty() ? "none failed" : "some FAILED"));
  }
  if (const auto& shrinking = summary.shrinking) {
    rows.emplace_back(
        "shrunk", fmt::format("from {} faults to {}, in a scenario of {}, by {} runs{}: {}", shrinking->faults_before,
                              shrinking->faults, Seconds(Time(shrinking->duration)), shrinking->runs,
                              shrinking->is_complete ? "" : ", and stopped early", Printable(shrinking->file)));
  }
  if (summary.determinism) rows.emplace_back("two runs", summary.determinism->difference ? "DIFFER" : "are the same");
  return rows;
}

}  // namespace

std::string SummaryAsText(const Summary& summary) {
  const std::string time = Seconds(Time(summary.simulated));
  const std::string extent = (summary.sweep && summary.sweep->seeds > 1) || summary.exploration
                                 ? fmt::format("seeds from {} on, {} in all", summary.seed, time)
                                 : fmt::format("seed {}, {}", summary.seed, time);
  std::string text = fmt::format("{} ({}): {} nodes, {}{}\n", Printable(summary.protocol), summary.runtime,
                                 summary.nodes, extent, summary.interrupted ? ", interrupted" : "");
  const auto row = [&](std::string_view name, const auto& value) {
    text += fmt::format("  {:<29} {}\n", Printable(name), value);
  };
  row("events", fmt::format("{} in {:.3f} s", summary.events, summary.run_seconds));
  row("messages", summary.messages);
  for (const auto& [cause, count] : summary.dropped) {
    if (count != 0) row("dropped: " + cause, count);
  }
  for (const auto& [kind, count] : summary.faults) row("faults: " + kind, count);
  if (const auto& load = summary.cpu_load) {
    row("CPU load",
        fmt::format("{:.1f}% on average, and {:.1f}% at #{}", 100 * load->mean, 100 * load->max, load->busiest_member));
  }
  row("digest", fmt::format("{:016x}", summary.digest));
  row("peak memory", fmt::format("{} MiB", summary.peak_rss_bytes >> 20));
  if (summary.runtime_section) {
    for (const auto& [name, value] : summary.runtime_section->rows) row(name, value);
  }
  for (const auto& [name, value] : SearchRows(summary)) row(name, value);
  if (const auto& recording = summary.recording) {
    row("recording", fmt::format("{} bytes{}{}", recording->bytes,
                                 recording->stopped.empty() ? "" : ", STOPPED: ", recording->stopped));
  }
  if (summary.replay) row("replay", Describe(*summary.replay));
  for (const auto& [name, total] : summary.counters) row(name, total);
  for (const auto& [name, values] : summary.histograms) {
    row(name, values.count == 0 ? "none"
                                : fmt::format("mean {:.4g}, p50 {:.4g}, p99 {:.4g}, max {:.4g}, of {}", values.mean,
                                              values.p50, values.p99, values.max, values.count));
  }
  for (const auto& [name, value] : summary.reported) row(name, fmt::format("{:.6g}", value));
  for (const auto& [name, verdict] : summary.properties) {
    const auto& sweep = summary.sweep;
    row(name, sweep ? DescribeInSweep(verdict, sweep->held.at(name), sweep->seeds) : Describe(verdict));
  }
  return text;
}

std::string DivergenceAsText(const Summary::Replay::Divergence& divergence) {
  // A handler may send thousands of messages, so only the outputs near the first difference are shown.
  constexpr size_t kContext = 5;
  std::string text = fmt::format("replay diverged {}\n", Describe(divergence));
  const auto list = [&](std::string_view title, const std::vector<std::string>& lines) {
    text += fmt::format("  {}:{}\n", title, lines.empty() ? " nothing" : "");
    const size_t first = divergence.first_difference - std::min(divergence.first_difference, kContext);
    const size_t end = std::min(lines.size(), divergence.first_difference + kContext + 1);
    if (first > 0) text += fmt::format("    ({} that agree)\n", first);
    for (size_t i = first; i < end; ++i)
      text += fmt::format("  {} {}\n", i == divergence.first_difference ? '>' : ' ', lines[i]);
    if (end < lines.size()) text += fmt::format("    ({} more)\n", lines.size() - end);
  };
  list("expected", divergence.expected);
  list("happened", divergence.happened);
  return text;
}

std::string FindingsAsText(const Summary& summary) {
  std::string text;
  if (summary.replay) {
    for (const std::string& gap : summary.replay->gaps)
      text += fmt::format("warning: incomplete trace: {}\n", Printable(gap));
    if (summary.replay->violation) text += Describe(*summary.replay->violation);
    if (summary.replay->divergence) text += "finding: " + DivergenceAsText(*summary.replay->divergence);
  }
  if (summary.determinism && summary.determinism->difference) {
    const Summary::Replay::Divergence& difference = *summary.determinism->difference;
    text += fmt::format("finding: two runs of seed {} differ{}\n", summary.seed,
                        difference.node ? " " + Describe(difference) : ": " + Printable(difference.cause));
  }
  if (const auto unknown = summary.dropped.find("unknown_type");
      unknown != summary.dropped.end() && unknown->second > 0) {
    text += fmt::format(
        "warning: {} messages were dropped because the receiver's Messages do not list their type, or "
        "because a call awaited another\n",
        unknown->second);
  }
  if (summary.failure) text += fmt::format("finding: {}\n", summary.DescribeFailure());
  for (const auto& [name, verdict] : summary.properties) {
    if (verdict.failed && !summary.sweep && !summary.exploration)
      text += fmt::format("finding: {} with seed {} {}\n", Printable(name), summary.seed, Describe(verdict));
  }
  return text + CausesAsText(summary);
}

std::string FailedSeedAsText(const Summary::Sweep::FailedSeed& failure) {
  return fmt::format("finding: seed {}: {}", failure.seed, DescribeFailure(failure));
}

std::string ExploredCauseAsText(const Summary::Exploration::Cause& cause) {
  return fmt::format("finding: after {:.3g} s of exploring: {}", cause.found_after_seconds, DescribeFailure(cause));
}

}  // namespace manyways
