#pragma once

#include <cstdint>
#include <vector>

#include "api/address.h"
#include "api/random.h"
#include "api/time.h"

namespace manyways::explore {

// The most members of one role that a fault names.
inline constexpr uint32_t kMostNamed = 32;

// Draws a number whose order of magnitude is uniform.
double DrawScaled(RandomStream& random, double least, double most);

Duration Times(Duration duration, double factor);

// Returns the members of a role in order, or a sample of a large one.
std::vector<uint32_t> SampleOf(MemberRange role, RandomStream& random);

}  // namespace manyways::explore
