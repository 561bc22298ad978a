#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "runtime_child/previous_build.h"
#include "runtime_core/observing/run_totals.pb.h"
#include "runtime_core/observing/samples.h"
#include "runtime_core/observing/summary.h"
#include "runtime_core/scenario/roster.h"
#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/engine_flags.h"
#include "runtime_sim/network/network.h"

namespace manyways {

class HeapEngine;

// Runs a simulation event by event, sees what each handler does, and may inject faults in between.
class RunDriver : public TraceSink {
 public:
  // Returns the time that the run reached, if it was cut short. It calls `on_progress` as the time advances.
  virtual std::optional<Time> Drive(const Scenario& scenario, HeapEngine& engine, ObserverRunner& observers,
                                    const std::function<void(Time)>& on_progress) = 0;
};

// One run of the linked protocol, in this process.
class SimRun {
 public:
  struct Options {
    EngineChoice engine;
    uint32_t usable_cores = 1;
    std::optional<std::string> record = std::nullopt;
    uint64_t record_budget = UINT64_MAX;
    bool keeps_time_series = false;
    SampleSink samples = nullptr;
    bool runs_backwards = false;  // See EngineSetup.
    // Called with each window's time, before the window runs.
    std::function<void(Time)> on_window;
    RunDriver* driver = nullptr;  // If set, `engine` and `record` do not count.
  };

  // Throws InputError if the scenario is invalid, or EnvironmentError if the run cannot fit in memory.
  // `previous` is null, or the build on which the members start, and must then outlive the run.
  SimRun(ScenarioSource source, const PreviousBuild* previous);

  const Scenario& scenario() const { return scenario_; }
  const Network& network() const { return network_; }

  // Runs until the scenario's end, a failure or an interrupt signal.
  Summary Run(const Options& options);
  // The totals from which Run() made its summary. Valid after Run().
  const stats::RunTotals& totals() const { return totals_; }

 private:
  const PreviousBuild* previous_;
  Scenario scenario_;
  Network network_;
  Roster roster_;
  stats::RunTotals totals_;
};

}  // namespace manyways
