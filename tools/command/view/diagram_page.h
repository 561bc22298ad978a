#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/command/view/diagram.h"

namespace manyways {

// Without `findings`, nothing is known of the run's verdict.
std::string RenderDiagram(const trace::Header& header, const Excerpt& excerpt, const Diagram& diagram,
                          const std::optional<std::vector<Finding>>& findings);

}  // namespace manyways
