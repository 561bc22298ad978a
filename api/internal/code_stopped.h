#pragma once

#include <stdexcept>

namespace manyways::internal {

// Thrown where a node's code has been stopped by force. Its text is the whole cause of the failure.
class CodeStopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace manyways::internal
