#pragma once

#include "formats/networks/delay_matrix.h"
#include "formats/networks/diagnostics.h"
#include "formats/networks/read_options.h"
#include "formats/networks/topology.h"
#include "formats/tables/table_reader.h"

namespace manyways {

// Reads a square, triangular or labelled rectangular table of delays as a DelayTable. Titles, a header and a first
// column of labels are all optional. Rows are matched to columns by label, and a site's id is the index of its column,
// counted from 0. An entry that is zero, negative or missing is unmeasured, and is filled as DelayMatrix describes.
//
// Throws InputError if the table has any other shape, or if an entry is not a number or exceeds an hour.
Topology ReadLatencyMatrix(TableReader table, const ReadOptions& options, Diagnostics& diagnostics);

}  // namespace manyways
