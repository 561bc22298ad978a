#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace manyways {

struct RunResult {
  size_t number;
  bool has_failed;                     // With a finding, or by its death.
  std::optional<std::string> summary;  // Empty if it died.
};

// Runs `count` commands of a protocol's binaries, `jobs` at a time, and names those that fail on standard error.
// Returns their results by number: fewer after a signal. Throws InputError or EnvironmentError if a run ends with that
// status.
std::vector<RunResult> RunAll(size_t count, uint32_t jobs,
                              const std::function<std::vector<std::string>(size_t number)>& command_of);

}  // namespace manyways
