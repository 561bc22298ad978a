#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime_core/trace/trace_reader.h"
#include "tools/command/trace/filter.h"
#include "tools/command/view/findings.h"

namespace manyways {

// The part of a trace that a diagram shows: the events of some members, from one number to another.
struct Excerpt {
  std::vector<uint32_t> lanes;  // The members, in rising order.
  uint64_t first_event = 1;
  uint64_t last_event = 0;
  uint64_t focus = 0;  // The event of the finding, or zero.
  // What it leaves out, and how to see that, a sentence each.
  std::vector<std::string> omissions;
};

// Of more than `most_events` that pass the filter, it takes those that lead up to the finding, or without one the
// first. Throws InputError if the filter has too many members.
Excerpt ChooseExcerpt(const TraceFolder& traces, TraceFilter filter, const Finding* finding, uint64_t most_events);

}  // namespace manyways
