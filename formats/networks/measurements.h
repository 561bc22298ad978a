#pragma once

#include <vector>

#include "formats/networks/network_builder.h"

namespace manyways {

// Returns whether the rows of an edge list that repeat a pair of sites are measurements of it, rather than parallel
// links. `has_sample_column` says whether a column has their times or numbers. Throws InputError if both readings fit.
bool AreMeasurements(const std::vector<ListedLink>& rows, bool has_sample_column, NetworkInput& input);

// Returns a DelayTable with the median of each ordered pair's rows. A measured delay stands even if a detour is
// shorter. Throws InputError.
Topology MedianDelays(std::vector<ListedLink> rows, std::vector<Site> sites, NetworkInput& input);

}  // namespace manyways
