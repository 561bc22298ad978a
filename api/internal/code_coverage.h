#pragma once

namespace manyways::internal {

// If set, code that is compiled with -fsanitize-coverage=trace-pc calls it with the address of each block that it
// enters.
extern void (*coverage_listener)(const void* place);

}  // namespace manyways::internal
