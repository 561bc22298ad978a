#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/engine/heap_engine.h"
#include "runtime_sim/explore/feedback.h"

namespace manyways::explore {

// Injects faults into a run that is under way, and ends them early, so that the run is the one that a scenario would
// give which lists the faults as they are in the end.
class LiveFaults {
 public:
  // Whether the fault is a plain timed one, as this class injects them.
  static bool IsTimed(const config::Fault& fault);

  // The feedback already has the `listed` faults that the scenario has in addition to the user's.
  LiveFaults(const Scenario& scenario, HeapEngine& engine, Feedback& feedback, uint32_t listed);

  // Its `at` must be after `now`. Returns its index in this class's own list.
  size_t Inject(Time now, config::Fault fault);
  // Has the fault begin just after `now`.
  size_t InjectAfter(Time now, config::Fault fault);
  // Ends the fault just after `now`, if it is in force.
  void End(Time now, size_t index);

  // Returns the faults that keep members down at `now` or are about to, the oldest first.
  std::vector<size_t> Outages(Time now) const;
  // Returns the members that a fault keeps from taking part. For a partition, that is its smaller side.
  static std::vector<uint32_t> DownBy(const config::Fault& fault);
  // Returns for how long each member has been kept out lately. The past counts for less and less, on the scale
  // `memory`.
  std::map<uint32_t, double> TimeKeptOut(Time now, Duration memory) const;
  Time EndOf(size_t index) const { return faults_[index].end; }
  const config::Fault& operator[](size_t index) const { return faults_[index].config; }
  size_t size() const { return faults_.size(); }
  // The time by which all have ended.
  Time LastEnd() const;

 private:
  static bool KeepsOut(const config::Fault& fault);

  struct Injected {
    config::Fault config;
    uint32_t in_plan;
    Time at;
    Time end;
  };

  const Scenario& scenario_;
  HeapEngine& engine_;
  Feedback& feedback_;
  uint32_t listed_;
  std::vector<Injected> faults_;
  std::set<uint64_t> keys_;
};

}  // namespace manyways::explore
