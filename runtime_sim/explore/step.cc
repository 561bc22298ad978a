#include "runtime_sim/explore/step.h"

#include <algorithm>

#include "api/random.h"

namespace manyways::explore {

bool Step::HasTraitAmong(uint64_t key, double share) const {
  return std::ranges::any_of(traits, [&](uint64_t trait) { return RandomStream(key, trait).Chance(share); });
}

}  // namespace manyways::explore
