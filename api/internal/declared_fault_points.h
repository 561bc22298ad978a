#pragma once

#include <string>
#include <vector>

namespace manyways::internal {

// The names that this process has declared, sorted. A point's number is NumberOfName() of its name.
std::vector<std::string> DeclaredFaultPoints();

}  // namespace manyways::internal
