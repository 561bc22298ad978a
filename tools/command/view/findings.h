#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "api/time.h"
#include "runtime_core/trace/header.pb.h"

namespace manyways {

// Something that a summary holds against a run.
struct Finding {
  std::string text;
  Time time;
  std::optional<uint32_t> member = std::nullopt;
  std::optional<uint64_t> event = std::nullopt;  // Only a replay knows it.
};

// The earliest comes first. Throws InputError, also if the summary is of another run than `header`.
std::vector<Finding> ReadFindings(const std::string& file, const trace::Header& header);

}  // namespace manyways
