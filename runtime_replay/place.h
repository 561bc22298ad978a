#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime_core/trace/trace_reader.h"

namespace manyways {

// The number of the event that a user means by "1234", by "2.5s" for the last event until then, or by "end" for the
// last of all. Zero stands for the beginning. Knowing how many `events` there are saves reading the trace. Throws
// std::invalid_argument, with the cause for the user.
uint64_t FindEvent(const TraceFolder& traces, std::string_view place, std::optional<uint64_t> events = std::nullopt);

}  // namespace manyways
