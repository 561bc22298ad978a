#pragma once

#include <cstdint>
#include <vector>

#include "runtime_core/scenario/scenario.h"
#include "runtime_core/trace/record.h"
#include "runtime_sim/explore/field_trends.h"
#include "runtime_sim/explore/step.h"

namespace manyways::explore {

// Makes steps of the records that a run would put in its trace.
class StepReader {
 public:
  StepReader(const Scenario& scenario, FieldTrends& trends)
      : scenario_(scenario), trends_(trends), waiting_(scenario.member_count()) {}

  // Returns the step that this record completes, which is valid until the next call, or else null.
  const Step* Take(const TraceRecord& record);

 private:
  // Adds to the signature, unless the step has had the same effect before.
  void AddEffect(uint64_t effect);

  const Scenario& scenario_;
  FieldTrends& trends_;
  std::vector<uint64_t> waiting_;  // For each member, the signature of the latest step that held messages for a sync.
  Step step_;
};

}  // namespace manyways::explore
