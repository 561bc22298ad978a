#pragma once

#include <string>

namespace manyways::internal::foreign {

// Thrown where a function of the C library cannot do for a node what its caller asks. It stops the hosted code.
struct Unsupported {
  std::string why;  // Continues the sentence "foreign code called NAME, ...".
};

[[noreturn]] inline void RefuseToBlock(const std::string& way_out) {
  throw Unsupported{"which would block: " + way_out};
}

}  // namespace manyways::internal::foreign
