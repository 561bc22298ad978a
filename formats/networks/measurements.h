#pragma once

#include <vector>

#include "formats/networks/diagnostics.h"
#include "formats/networks/link_list.h"
#include "formats/networks/read_options.h"
#include "formats/networks/topology.h"

namespace manyways {

// Returns whether the rows of an edge list that repeat a pair of sites are measurements of it, rather than parallel
// links. `has_sample_column` says whether a column has their times or numbers. Throws InputError if both readings fit.
bool AreMeasurements(const std::vector<ListedLink>& rows, bool has_sample_column, const ReadOptions& options,
                     Diagnostics& diagnostics);

// Returns a DelayTable with the median of each ordered pair's rows. A measured delay stands even if a detour is
// shorter. Throws InputError.
Topology MedianDelays(std::vector<ListedLink> rows, std::vector<Site> sites, const ReadOptions& options,
                      Diagnostics& diagnostics);

}  // namespace manyways
