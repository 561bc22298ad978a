#pragma once

#include <cstdint>
#include <optional>

#include "api/time.h"

namespace manyways {

// In a trace's folder, the summary of the recorded run, if that had a finding.
inline constexpr const char* kFindingsFile = "findings.json";

// The defaults suit a service.
struct TraceOptions {
  // The most that this host's files in the folder may take: segments and tails, those of earlier processes too.
  uint64_t budget_bytes = uint64_t{4} << 30;

  // How long a disk that does not keep up may hold up the caller, before the recording stops. If empty, for ever.
  std::optional<Duration> patience = std::chrono::seconds(1);

  // The size of the tail's ring. A small budget or a limit on the size of files makes it smaller.
  uint32_t tail_bytes = 8 << 20;

  // A segment that has reached this size gets no further block.
  uint64_t segment_bytes = 64 << 20;
};

}  // namespace manyways
