#include "runtime_replay/debugger/views.h"

#include <fmt/format.h>
#include <fmt/ostream.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <vector>

#include "analysis/timeline/event_text.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "runtime_core/cli/summary_format.h"
#include "runtime_core/node/stream_table.h"
#include "runtime_core/observing/current_exception.h"
#include "runtime_replay/divergence.h"

namespace manyways {
namespace {

constexpr size_t kMaxBytesOfState = 100'000;
constexpr size_t kMaxTimers = 20;
constexpr size_t kMaxStreams = 20;

std::string ShowOwnState(const TypeCatalog& types, ReplayRuntime& runtime, NodeState& state) {
  std::string text;
  try {
    std::istringstream lines(runtime.node_runtime().checkpoints().DescribeState(state));
    for (std::string line; std::getline(lines, line);) text += "  " + Printable(line) + '\n';
    if (!text.empty()) return text;
    if (const auto saved = runtime.node_runtime().checkpoints().Save(state))
      return "  " + types.Describe(saved->payload(), kMaxBytesOfState) + '\n';
  } catch (...) {
    return "  it cannot describe itself: " + Printable(DescribeProtocolException()) + '\n';
  }
  return "  its role has no DescribeState()\n";
}

std::string ShowTimers(const TypeCatalog& types, const NodeState& state) {
  std::vector<TimerTable::Timer*> timers;
  for (TimerTable::Timer& timer : state.timers.slots()) {
    if (timer.id != TimerId{} && timer.due != Time::max()) timers.push_back(&timer);
  }
  std::ranges::sort(timers, {}, [](const TimerTable::Timer* timer) { return std::pair(timer->due, timer->id); });
  std::string text;
  for (TimerTable::Timer* const timer : std::span(timers).first(std::min(timers.size(), kMaxTimers))) {
    internal::PayloadCopy message;
    const uint32_t type = NodeTimers::TypeOf(*timer);
    text +=
        fmt::format("  timer {} is due at {} by its own clock{}{}\n", TimerTable::CountOf(timer->id),
                    DescribeTime(timer->due), timer->period > 0s ? ", and every " + FormatDuration(timer->period) : "",
                    timer->callback.Message(&message) != 0 ? ": " + types.Describe(message.payload(), kBrief)
                    : type != 0                            ? ": " + types.NameOf(type)
                                                           : "");
  }
  if (timers.size() > kMaxTimers) text += fmt::format("  and {} later timers\n", timers.size() - kMaxTimers);
  return text;
}

std::string ShowStreams(const NodeState& state) {
  size_t slot = 0;
  const StreamTable* const table = StreamTable::Find(state.timers, slot);
  if (table == nullptr) return "";
  std::string text;
  for (const auto& [port, on_accepted] : table->listeners) text += fmt::format("  listens on port {}\n", port);
  size_t shown = 0;
  for (const auto& [id, stream] : table->streams) {
    if (shown++ == kMaxStreams)
      return text + fmt::format("  and {} later streams\n", table->streams.size() - kMaxStreams);
    text += fmt::format("  stream {} with {}: {}, {} bytes unread\n", static_cast<uint64_t>(id),
                        fmt::streamed(stream.address), fmt::streamed(stream.status), stream.unread().size());
  }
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
  return fmt::format("{} after event {}, with the hash {:016x}\n{}{}{}{}", title, replayer.position(), state.hash,
                     ShowOwnState(run.types(), replayer.runtime(), state), ShowTimers(run.types(), state),
                     ShowStreams(state), state.gated ? "  what it sends waits for its disk\n" : "");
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
