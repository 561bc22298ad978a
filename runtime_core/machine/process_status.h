// What the kernel tells of a process. Each figure is zero if it cannot be read.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <string_view>

namespace manyways {

uint64_t ResidentBytes(pid_t pid);

// The number after `label`, such as "VmHWM:", in /proc/self/status.
uint64_t OwnStatus(std::string_view label);

}  // namespace manyways
