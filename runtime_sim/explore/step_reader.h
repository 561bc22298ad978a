#pragma once

#include <cstdint>
#include <vector>

#include "runtime_core/scenario/scenario.h"
#include "runtime_core/trace/record.h"
#include "runtime_sim/explore/step.h"

namespace manyways::explore {

// Makes steps of the records that a run would put in its trace.
class StepReader {
 public:
  explicit StepReader(const Scenario& scenario) : scenario_(scenario) {}

  // Returns the step that this record completes, which is valid until the next call, or else null.
  const Step* Take(const TraceRecord& record);

 private:
  // Adds to the signature, unless the step has had the same effect before.
  void AddEffect(uint64_t effect);

  const Scenario& scenario_;
  Step step_;
};

}  // namespace manyways::explore
