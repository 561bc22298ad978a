#pragma once

#include <cstdint>
#include <filesystem>

namespace manyways {

// How many more bytes this process can have before the kernel kills something: what the machine has available, with its
// swap, or what the tightest control group has left. `root` is where /proc and /sys are found.
uint64_t FreeMemory(const std::filesystem::path& root = "/");

}  // namespace manyways
