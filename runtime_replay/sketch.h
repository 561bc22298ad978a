#pragma once

#include "runtime_core/observing/summary.h"
#include "runtime_core/report/network_sketch.h"
#include "runtime_core/timeline/survey.h"

namespace manyways {

// The network as a trace has measured it.
NetworkSketch Sketch(const Survey& survey);

// A deployment's trace records no faults, so its outages stand in for them. The summary must have its details.
void AddOutages(const Survey& survey, Summary& summary);

}  // namespace manyways
