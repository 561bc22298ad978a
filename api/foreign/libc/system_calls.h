#pragma once

#include <array>

#include "api/foreign/internal/process.h"

namespace manyways::internal::foreign {

using SystemCallArguments = std::array<long, 6>;

// Makes one of the few system calls that hosted code may make by number. Throws Unsupported for any other.
Outcome MakeSystemCall(Process& process, long number, const SystemCallArguments& arguments);

// What getpid() and gettid() return. It differs between the lives of a node.
int ProcessId();

}  // namespace manyways::internal::foreign
