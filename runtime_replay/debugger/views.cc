#include "runtime_replay/debugger/views.h"

#include <fmt/format.h>
#include <fmt/ostream.h>

#include <algorithm>
#include <array>
#include <ranges>
#include <sstream>
#include <vector>

#include "analysis/timeline/event_text.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "runtime_core/cli/summary_format.h"
#include "runtime_replay/divergence.h"

namespace manyways {
namespace {

constexpr size_t kMaxBytesOfState = 100'000;
constexpr int kMaxTimers = 20;
constexpr int kMaxStreams = 20;

using child_protocol::NodeDescription;

std::string ShowOwnState(const TypeCatalog& types, const NodeDescription& node) {
  if (node.has_error()) return "  it cannot describe itself: " + Printable(node.error()) + '\n';
  if (node.has_saved()) {
    const internal::PayloadCopy saved(node.saved().type(), node.saved().bytes());
    return "  " + types.Describe(saved.payload(), kMaxBytesOfState) + '\n';
  }
  std::string text;
  std::istringstream lines(node.text());
  for (std::string line; std::getline(lines, line);) text += "  " + Printable(line) + '\n';
  return text.empty() ? "  its role has no DescribeState()\n" : text;
}

std::string ShowTimers(const TypeCatalog& types, const NodeDescription& node) {
  std::string text;
  for (const child_protocol::Timer& timer : node.timers() | std::views::take(kMaxTimers)) {
    const internal::PayloadCopy message(timer.type(), timer.message());
    text += fmt::format("  timer {} is due at {} by its own clock{}{}\n", timer.count(),
                        DescribeTime(Time(Duration(timer.due()))),
                        timer.period() > 0 ? ", and every " + FormatDuration(Duration(timer.period())) : "",
                        timer.has_message() ? ": " + types.Describe(message.payload(), kBrief)
                        : timer.type() != 0 ? ": " + types.NameOf(timer.type())
                                            : "");
  }
  if (node.timers_size() > kMaxTimers) text += fmt::format("  and {} later timers\n", node.timers_size() - kMaxTimers);
  return text;
}

std::string ShowStreams(const NodeDescription& node) {
  std::string text;
  for (const uint32_t port : node.listening_ports()) text += fmt::format("  listens on port {}\n", port);
  for (const NodeDescription::Stream& stream : node.streams() | std::views::take(kMaxStreams)) {
    text += fmt::format("  stream {} with {}: {}, {} bytes unread\n", stream.id(),
                        fmt::streamed(Address::FromBits(stream.address())),
                        fmt::streamed(static_cast<StreamStatus>(stream.status())), stream.unread_bytes());
  }
  if (node.streams_size() > kMaxStreams)
    text += fmt::format("  and {} later streams\n", node.streams_size() - kMaxStreams);
  return text;
}

}  // namespace

std::string ShowEvent(const RecordedRun& run, Replayer& replayer, std::span<const ObserverRunner::Violation> violations,
                      size_t most) {
  const TraceEntry* const event = replayer.merge().last_event();
  if (event == nullptr) return "before the first event\n";
  const TypeCatalog& types = run.types();
  std::string text = DescribeEvent(types, *event, most) + '\n';
  const auto add = [&text](std::string_view line) { text += fmt::format("  {}\n", line); };
  if (replayer.has_run_event()) {
    ForEachOutputWithBytes(
        replayer.runtime().context().recorder.outputs(), replayer.runtime().context().recorder.output_bytes(),
        [&](const Output& output, std::string_view bytes) { add(DescribeOutput(types, output, bytes, most)); });
  } else {
    add("is not replayed; the trace says that it");
    ForEachOutput(event->outputs, [&](const Output& output) { add(DescribeOutput(types, output)); });
  }
  for (const Journal::Entry& entry : replayer.event_journal().Sorted()) {
    if (entry.kind == Journal::Kind::kFact) add("publishes " + types.Describe(entry.payload, most));
    if (entry.kind == Journal::Kind::kLog) add("logs " + Printable(entry.payload.view()));
  }
  if (const auto& failure = replayer.runtime().context().failure();
      failure && failure->time == event->record.clock && failure->node.member() == event->record.member) {
    add("FAILS: " + Printable(failure->cause));
  }
  for (const auto& [property, explanation, follows_a_gap] : violations) {
    add(Printable(fmt::format("BREAKS {}{}{}", property, explanation.empty() ? "" : ": ", explanation)));
    if (follows_a_gap) add("some facts before it are missing, so this may be a false alarm");
  }
  if (replayer.report().divergence) text += DivergenceAsText(*replayer.report().divergence);
  return text;
}

std::string ShowNode(const RecordedRun& run, Replayer& replayer, uint32_t member) {
  NodeState& state = replayer.runtime().nodes()[member];
  const std::string title =
      fmt::format("node #{} ({})", member, Printable(run.scenario().protocol().roles[state.role].name));
  if (replayer.IsUnknown(member)) return title + " is not replayed here\n";
  if (!state.running) return title + " is down\n";
  const NodeDescription node = replayer.runtime().Describe(member);
  return fmt::format("{} after event {}, with the hash {:016x}\n{}{}{}{}{}", title, replayer.position(), state.hash,
                     state.in_child ? "  it runs on the previous build\n" : "", ShowOwnState(run.types(), node),
                     ShowTimers(run.types(), node), ShowStreams(node),
                     node.waits_for_disk() ? "  what it sends waits for its disk\n" : "");
}

std::string ShowProperties(const RecordedRun& run, Replayer& replayer) {
  std::string text;
  for (const internal::ObserverSpec& observer : run.scenario().protocol().observers) {
    if (observer.kind == internal::ObserverKind::kObserver) continue;
    const Summary::Verdict verdict = replayer.observers().VerdictSoFar(observer.name);
    std::string state = verdict.abstained ? "not judged"
                        : verdict.failed  ? "FAILED"
                        : !verdict.held   ? "not reached yet"
                        : verdict.at      ? "held"
                                          : "holds";
    if (verdict.at) state += " at " + DescribeTime(*verdict.at);
    if (!verdict.explanation.empty()) state += ": " + verdict.explanation;
    text += Printable(fmt::format("{} ({}): {}", observer.name, verdict.kind, state)) + '\n';
  }
  return text.empty() ? "the protocol has no properties\n" : text;
}

}  // namespace manyways
