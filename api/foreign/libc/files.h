#pragma once

#include "api/foreign/internal/process.h"

namespace manyways::internal::foreign {

// This is openat().
Outcome OpenPath(Process& process, int folder, const char* path, int flags);

}  // namespace manyways::internal::foreign
