#include "api/internal/code_coverage.h"

namespace manyways::internal {

void (*coverage_listener)(const void* place) = nullptr;

// The compiler inserts the calls. It is here so that such code links with every runtime.
extern "C" [[gnu::weak]] void __sanitizer_cov_trace_pc() {  // NOLINT(readability-identifier-naming)
  if (coverage_listener != nullptr) coverage_listener(__builtin_return_address(0));
}

}  // namespace manyways::internal
