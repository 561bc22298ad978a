#pragma once

#include <cstdint>
#include <vector>

namespace manyways {

// Removes duplicates in linear time, keeping the first occurrence of each site.
inline void RemoveRepeats(std::vector<uint32_t>& sites) {
  std::vector<bool> seen;
  std::erase_if(sites, [&](uint32_t site) {
    if (site >= seen.size()) seen.resize(site + 1);
    const bool repeated = seen[site];
    seen[site] = true;
    return repeated;
  });
}

}  // namespace manyways
