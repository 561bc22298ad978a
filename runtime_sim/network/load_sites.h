#pragma once

#include <cstdint>
#include <memory>

#include "runtime_core/scenario/network.pb.h"
#include "runtime_sim/network/sites/site_map.h"

namespace manyways {

// Which settings of a network the user gave. Their defaults yield to what the file states, but the user's word does
// not.
struct GivenSettings {
  bool unit = false;
  bool round_trip = false;
};

// Reads or generates the network's sites. Returns null if the network has none. Throws InputError for a bad file, and
// std::invalid_argument with a message for the user for bad settings.
std::unique_ptr<SiteMap> LoadSites(const config::Network& config, GivenSettings given, uint64_t seed);

}  // namespace manyways
