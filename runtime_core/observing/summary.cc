#include "runtime_core/observing/summary.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/text/printable.h"

namespace manyways {

bool Summary::HasFinding() const {
  return failure.has_value() || (replay.has_value() && replay->divergence.has_value()) ||
         (sweep && !sweep->failures.empty()) || (exploration && !exploration->failures.empty()) ||
         (determinism && determinism->difference) ||
         std::ranges::any_of(properties, [](const auto& property) { return property.second.failed; });
}

std::string Summary::DescribeFailure() const {
  const std::string who = failure->node ? fmt::format("node #{}", failure->node.member()) : "an observer";
  return fmt::format("{} at {:.12g} s with seed {}: {}", who, ToSeconds(failure->time), seed,
                     Printable(failure->cause));
}

}  // namespace manyways
