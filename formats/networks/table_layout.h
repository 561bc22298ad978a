#pragma once

#include <string_view>

#include "formats/networks/diagnostics.h"
#include "formats/networks/network_format.h"
#include "formats/networks/table_rows.h"

namespace manyways {

struct TableLayout {
  NetworkFormat format;
  // For a matrix, the rows start at the top of the file, because the matrix reader finds the titles and labels itself.
  TableRows rows;
};

// Detects whether a table is a matrix, an edge list, Vivaldi coordinates or a table of places, from `options`, else its
// header, else its cells. `text` must outlive the result. Throws InputError if the table is none of these, or is
// ambiguous.
TableLayout FindTableLayout(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics);

}  // namespace manyways
