#pragma once

#include <cstdint>
#include <string_view>

namespace manyways {

// Returns the 64-bit XXH3 hash of the bytes, which is the same on every machine. It is not cryptographic.
uint64_t HashBytes(std::string_view bytes, uint64_t seed = 0);

}  // namespace manyways
