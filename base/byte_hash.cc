#include "base/byte_hash.h"

#include <xxhash.h>
#if defined(__x86_64__) && __has_include(<xxh_x86dispatch.h>)
// This variant of xxHash computes the same hash, using the widest instructions that the processor has.
#include <xxh_x86dispatch.h>
#endif

namespace manyways {

uint64_t HashBytes(std::string_view bytes, uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

}  // namespace manyways
