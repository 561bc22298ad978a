#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace manyways {

// These functions complete a row-major delay matrix of `sites` by `sites` entries. A zero off the diagonal marks an
// unmeasured entry.

// Sets each unmeasured entry to the delay of the opposite direction, if that is measured. Returns how many were set.
size_t FillFromReverse(std::span<std::chrono::nanoseconds> delays, size_t sites);

// Returns the first site that has no path to site 0, if there is one. Call FillFromReverse() first.
std::optional<size_t> FindCutOffSite(std::span<const std::chrono::nanoseconds> delays, size_t sites);

// This many steps take under ten seconds. They are counted, and not timed, so that every machine accepts the same
// files.
inline constexpr uint64_t kMostFillingSteps = 4'000'000'000;

// Sets each unmeasured entry to the length of the shortest path, and returns how many were set, or nullopt if that
// needs more than `most_steps`. All sites must be connected. `file` is the name to show with the progress.
std::optional<size_t> FillFromShortestPaths(std::span<std::chrono::nanoseconds> delays, size_t sites,
                                            uint64_t most_steps, std::string_view file);

}  // namespace manyways
