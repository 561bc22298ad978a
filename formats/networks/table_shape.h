#pragma once

#include <cstddef>
#include <span>

#include "formats/networks/diagnostics.h"
#include "formats/networks/table_header.h"
#include "formats/tables/table_reader.h"

namespace manyways {

// Infers the format of a table from its cells, when it has no header with recognised names. `top` holds one or more of
// the first rows below any titles, and most of these have `width` cells. `table` is positioned at the first of them.
// `heading` is the row above them, or null.
//
// Throws InputError if the table is in no known format, or is ambiguous.
TableKind InferTableFormat(const TableRow* heading, std::span<const TableRow> top, size_t width,
                           const TableReader& table, Diagnostics& diagnostics);

// Returns the columns of a table without a header, whose `format` the user has named. Throws InputError if that does
// not settle them.
TableKind UsualColumns(NetworkFormat format, std::span<const TableRow> top, size_t width,
                       const Diagnostics& diagnostics);

}  // namespace manyways
