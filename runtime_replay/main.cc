// The _replay binary. It replays a recorded run, optionally under a debugger, and can continue it as a simulation.

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <stdexcept>

#include "analysis/report/report.h"
#include "base/errors.h"
#include "base/stopwatch.h"
#include "base/text/member_list.h"
#include "runtime_child/serve.h"
#include "runtime_core/cli/interrupt.h"
#include "runtime_core/cli/program.h"
#include "runtime_core/observing/logging.h"
#include "runtime_replay/carry_on/carry_on.h"
#include "runtime_replay/debugger/debugger.h"
#include "runtime_replay/debugger/gdb.h"
#include "runtime_replay/network_overview.h"
#include "runtime_replay/place.h"
#include "runtime_replay/replayer.h"

DEFINE_string(members, "", "replays these nodes alone, as in 0-2,5");
DEFINE_string(previous, "", "an older build of this binary, which replays what that build has recorded");
DEFINE_bool(keep_going, false, "goes on past the first event that breaks a property");
DEFINE_bool(check_checkpoints, false, "rebuilds each node at each of its checkpoints, to test its Save()");
DEFINE_bool(debug, false, "gives a prompt that steps forwards and backwards");
DEFINE_string(script, "", "a file of that prompt's commands, to run in its place");
DEFINE_string(gdb, "", "runs the replay in gdb, which stops at the start of this event's handler");
DEFINE_string(carry_on, "",
              "carries on as a simulation from just before this event, from a time such as 2.5s, or from the end");

namespace manyways {
namespace {

void CheckFlags(const CommandLine& command_line) {
  if (command_line.arguments().size() != 1) throw InputError("give one argument: the folder that --record wrote");
  const auto exclude = [&](std::string_view flag, std::initializer_list<std::string_view> others) {
    for (const std::string_view other : others) {
      if (!command_line.Has(flag) || !command_line.Has(other)) continue;
      throw InputError(fmt::format("--{}: does not go with --{}", other, flag));
    }
  };
  for (const char* const flag : {"debug", "script"})
    exclude(flag, {"gdb", "carry_on", "summary", "report", "series", "keep_going"});
  exclude("carry_on", {"gdb", "members", "keep_going", "check_checkpoints", "previous"});
  CheckCarryOnFlags(command_line);
  CheckOutputFiles(command_line);
}

ReplayOptions OptionsFromFlags(const RecordedRun& run) {
  ReplayOptions options{.restores_always = FLAGS_check_checkpoints, .keeps_time_series = WantsReport()};
  if (FLAGS_members.empty()) return options;
  options.chosen.resize(run.scenario().member_count());
  try {
    for (const uint32_t member : ParseMemberList(FLAGS_members, run.scenario().member_count()))
      options.chosen[member] = true;
  } catch (const std::invalid_argument& cause) {
    throw InputError(fmt::format("--members: {}", cause.what()));
  }
  return options;
}

Summary ReplayAll(const RecordedRun& run, ReplayOptions options, uint64_t event_for_gdb) {
  GdbTrap trap(event_for_gdb);
  if (event_for_gdb != 0) options.listener = &trap;
  Replayer replayer(run, std::move(options));
  trap.Watch(replayer.runtime());

  const Stopwatch stopwatch;
  Replayer::Stepped stepped = Replayer::Stepped::kEvent;
  while (stepped == Replayer::Stepped::kEvent && !replayer.observers().failed() && InterruptSignal() == 0) {
    if (replayer.report().violation && !FLAGS_keep_going && replayer.position() >= event_for_gdb) break;
    stepped = replayer.Step();
    if (replayer.position() == event_for_gdb) ManywaysHandlerHasReturned();
  }
  const Duration run_time = stopwatch.elapsed();
  Summary summary = replayer.Conclude(stepped == Replayer::Stepped::kEnd);
  summary.run_seconds = ToSeconds(run_time);
  return summary;
}

uint64_t EventForGdb(const RecordedRun& run) {
  if (FLAGS_gdb.empty()) return 0;
  try {
    if (const uint64_t event = FindEvent(run.traces(), FLAGS_gdb); event != 0) return event;
    throw std::invalid_argument("that is before the first event, which is 1");
  } catch (const std::invalid_argument& cause) {
    throw InputError(fmt::format("--gdb: {}", cause.what()));
  }
}

// Throws InputError if the replay never runs `event`. Without this check, the process would exit before gdb stops it.
void RequireReachable(const RecordedRun& run, ReplayOptions options, uint64_t event) {
  options.silent = true;
  Replayer replayer(run, std::move(options));
  while (replayer.position() + 1 < event) {
    if (replayer.Step() == Replayer::Stepped::kEvent) continue;
    throw InputError(
        fmt::format("--gdb: this build diverges from the trace before that, at event {}", replayer.position()));
  }
  CausalMerge ahead = replayer.merge();
  const TraceEntry& next = *ahead.Next();
  if (replayer.WillSkip(next)) {
    throw InputError("--gdb: that event is not replayed, since its node is left out or its state is unknown");
  }
  if (next.is(TraceRecord::Kind::kStart) ? run.builds().IsForPrevious(next, *ahead.processes()[next.process].header)
                                         : replayer.runtime().nodes()[next.record.member].in_child) {
    throw InputError(
        "--gdb: the previous build runs that event, in another process; run that binary, and give it this one as "
        "--previous");
  }
}

int Replay(const CommandLine& command_line) {
  CheckFlags(command_line);
  const std::unique_ptr<PreviousBuild> previous =
      command_line.Has("previous") ? StartPreviousBuild(FLAGS_previous) : nullptr;
  const RecordedRun run(command_line.arguments().front(), previous.get());
  const ReplayOptions options = OptionsFromFlags(run);
  const uint64_t event_for_gdb = EventForGdb(run);
  if (event_for_gdb != 0 && !IsUnderDebugger()) {
    RequireReachable(run, options, event_for_gdb);
    RunUnderGdb(command_line.Without({}));
  }
  for (const std::string& notice : run.Notices()) WriteLogLine(Severity::kWarning, "notice: " + notice);
  if (FLAGS_debug || !FLAGS_script.empty()) return Debug(run, options, FLAGS_script);

  Summary summary =
      FLAGS_carry_on.empty() ? ReplayAll(run, options, event_for_gdb) : CarryOn(run, FLAGS_carry_on, command_line);
  summary.runtime = "replay";
  summary.peak_rss_bytes = std::max(summary.peak_rss_bytes, PeakMemoryBytes());
  const Survey survey = WantsReport() ? SurveyTrace(run.traces()) : Survey();
  if (summary.details && run.header().runtime() == "net" && FLAGS_carry_on.empty()) AddOutages(survey, summary);
  return PresentWithReport(summary, {run.scenario(), command_line, [&] { return OverviewOf(survey); }});
}

const Usage kUsage = {
    .arguments = "[FLAGS] TRACE_FOLDER",
    .purpose = "Runs again what --record has recorded, checks that it goes the same way, and judges its properties.",
    .groups = {{"What to replay", {"members", "previous", "keep_going", "check_checkpoints"}},
               OutputFlags(),
               {"Debugging", {"debug", "script", "gdb"}},
               {"Carrying on as a simulation",
                {"carry_on", "seed", "sweep", "duration", "set", "calm", "hang_after", "run_memory"}}},
    .examples = {"{} traces", "{} traces --debug", "{} traces --carry_on=325 --sweep=100"},
};

}  // namespace
}  // namespace manyways

int main(int argc, char** argv) {
  manyways::ServeIfChild(argc, argv);
  return manyways::RunProgram(argc, argv, manyways::kUsage, manyways::Replay);
}
