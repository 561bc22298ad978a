#pragma once

#include "runtime_core/observing/summary.h"
#include "runtime_core/observing/tally.pb.h"
#include "runtime_core/scenario/scenario.h"

namespace manyways {

// The part of a summary that needs no observer: all but properties, reported numbers, and what the runtime measures.
Summary Summarize(const Scenario& scenario, const tally::Tally& tally, Time end);

Summary::Distribution Summarize(const tally::Histogram& histogram);

}  // namespace manyways
