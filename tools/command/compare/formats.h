#pragma once

// docs/comparing.md describes these.

#include <string>

#include "tools/command/compare/comparison.h"

namespace manyways {

std::string AsText(const Comparison& comparison);
std::string AsCsv(const Comparison& comparison);
std::string AsJson(const Comparison& comparison);
std::string AsPage(const Comparison& comparison);

}  // namespace manyways
