#include "runtime_sim/sim_run.h"

#include <algorithm>
#include <utility>

#include "api/protocol.h"
#include "base/stopwatch.h"
#include "runtime_child/child_nodes.h"
#include "runtime_core/cli/interrupt.h"
#include "runtime_core/cli/program.h"
#include "runtime_core/observing/observer_runner.h"
#include "runtime_core/observing/run_totals.h"
#include "runtime_core/trace/folder_claim.h"
#include "runtime_core/trace/header.h"
#include "runtime_core/trace/trace_writer.h"
#include "runtime_sim/engine/heap_engine.h"
#include "runtime_sim/memory_watch.h"

namespace manyways {
namespace {

// Memory is checked here, because the network is the first part of a run whose size grows with the number of nodes.
Network NetworkIfItFits(const Scenario& scenario) {
  RequireMemoryFor(scenario);
  return Network(scenario);
}

ScenarioSource WithBuilds(ScenarioSource source, const PreviousBuild* previous) {
  source.has_previous_build = previous != nullptr;
  return source;
}

// Returns the time that the run reached, if it was cut short.
std::optional<Time> RunWindows(Engine& engine, ObserverRunner& observers, Time end,
                               const std::function<void(Time)>& on_window) {
  for (Time next = engine.NextTime(); next <= end; next = engine.NextTime()) {
    on_window(next);
    const Time reached = std::min(engine.RunWindow(next, &observers), end);
    if (engine.failed() || observers.failed() || InterruptSignal() != 0) return reached;
  }
  return std::nullopt;
}

}  // namespace

SimRun::SimRun(ScenarioSource source, const PreviousBuild* previous)
    : previous_(previous),
      scenario_(DefineProtocol(), WithBuilds(std::move(source), previous)),
      network_(NetworkIfItFits(scenario_)),
      roster_(scenario_, {}, network_.Parts()) {
  // These reject an invalid fault or cost before anything is written.
  PlanFaults(scenario_);
  const CpuCosts costs(scenario_);
}

Summary SimRun::Run(const Options& options) {
  std::optional<ChildNodes> child;
  if (previous_ != nullptr) {
    child.emplace(*previous_, options.record || options.driver != nullptr ? ChildNodes::Purpose::kRecord
                                                                          : ChildNodes::Purpose::kSimulate);
    child->AddRun(MakeTraceHeader(roster_, "sim", "sim", {"sim"}));
  }
  std::optional<TraceWriter> trace;
  if (options.record) {
    const FolderClaim claim(*options.record);
    trace::Header header = MakeTraceHeader(roster_, "sim", "sim", {"sim"});
    header.set_has_unordered_instants(network_.least_delay() == 0s);
    if (previous_ != nullptr) *header.mutable_previous() = previous_->description();
    trace.emplace(*options.record, header,
                  TraceOptions{.budget_bytes = options.record_budget, .patience = std::nullopt});
  }
  // The child runs one node at a time.
  const EngineChoice choice = child ? options.engine.OnOneThread() : options.engine;
  const EngineSetup setup{.roster = roster_,
                          .network = network_,
                          .trace = trace ? static_cast<TraceSink*>(&*trace) : options.driver,
                          .child = child ? &*child : nullptr,
                          .keeps_time_series = options.keeps_time_series,
                          .keeps_samples = options.samples != nullptr,
                          .runs_backwards = options.runs_backwards};
  const std::unique_ptr<Engine> engine =
      options.driver != nullptr ? std::make_unique<HeapEngine>(setup) : choice.Make(setup, options.usable_cores);
  ObserverRunner observers(roster_);
  if (options.keeps_time_series) observers.KeepTimeSeries();
  observers.SendSamplesTo(options.samples);

  const Stopwatch stopwatch;
  const std::optional<Time> cut_at =
      options.driver != nullptr
          ? options.driver->Drive(scenario_, static_cast<HeapEngine&>(*engine), observers, options.on_window)
          : RunWindows(*engine, observers, scenario_.end(), options.on_window);
  observers.Drain(engine->journal());
  const Duration run_time = stopwatch.elapsed();

  const Time end = cut_at.value_or(scenario_.end());
  totals_ = engine->Totals();
  Summary summary = observers.Conclude(totals_, end, !cut_at);
  AddTotals(observers.own_totals(), totals_);
  if (trace) {
    trace->Close(EndRecord(end, end, summary.events, summary.digest, !cut_at));
    summary.recording = trace->status();
  }
  summary.runtime = "sim";
  summary.run_seconds = ToSeconds(run_time);
  summary.peak_rss_bytes = PeakMemoryBytes();
  summary.interrupted = cut_at && InterruptSignal() != 0;
  return summary;
}

}  // namespace manyways
