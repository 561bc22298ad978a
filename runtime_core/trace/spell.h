#pragma once

#include "runtime_core/observing/tally.pb.h"
#include "runtime_core/trace/record.h"

namespace manyways {

// The record must be of the kind kFault.
tally::Spell SpellOf(const TraceRecord& fault);

}  // namespace manyways
