#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "api/time.h"
#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/network/sites/site_map.h"

namespace manyways {

// Describes how the members are attached to the network. Rates are in bits per second, and zero means no limit.
struct Access {
  struct Member {
    friend bool operator==(const Member&, const Member&) = default;

    uint64_t upload = 0;
    uint64_t download = 0;
    bool behind_nat = false;
  };
  struct Rates {
    uint64_t upload = 0;
    uint64_t download = 0;
  };

  // Whether datagrams are subject to rate limits, NAT or flows, in addition to their delay.
  bool matters() const { return flows || !rates.empty() || !behind_nat.empty(); }
  Member Of(uint32_t member) const {
    const Rates own = rates.empty() ? Rates() : rates[member];
    return {own.upload, own.download, !behind_nat.empty() && behind_nat[member]};
  }

  std::vector<Rates> rates;      // By member. Empty if no member has a rate limit.
  std::vector<bool> behind_nat;  // By member. Empty if no member is behind NAT.
  uint32_t queue_bytes = 0;
  uint32_t header_bytes = 0;
  Duration nat_timeout{};
  bool flows = false;
  uint64_t link_rate = 0;  // The rate of those links of a graph that have no rate of their own.
};

// Computes the Access for a scenario. In a network without sites, `map` is null and `site_of` is empty. `groups` is the
// result of ResolveNodeGroups(). Throws InputError.
Access ResolveAccess(const Scenario& scenario, const SiteMap* map, std::span<const uint32_t> site_of,
                     std::span<const std::vector<uint32_t>> groups);

}  // namespace manyways
