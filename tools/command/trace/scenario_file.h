#pragma once

#include <cstdint>
#include <filesystem>

#include "runtime_core/trace/trace_reader.h"

namespace manyways {

// Writes the scenario that the trace shows, with its latency matrix beside it, and says what they hold. Throws
// InputError if either file exists.
void WriteScenario(const TraceFolder& traces, uint32_t scale, const std::filesystem::path& file);

}  // namespace manyways
