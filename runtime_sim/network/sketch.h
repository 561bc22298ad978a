#pragma once

#include <cstdint>

#include "runtime_core/report/network_sketch.h"
#include "runtime_sim/network/network.h"

namespace manyways {

NetworkSketch Sketch(const Network& network, uint32_t members);

}  // namespace manyways
