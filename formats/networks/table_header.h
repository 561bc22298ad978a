#pragma once

#include <optional>
#include <span>

#include "formats/networks/diagnostics.h"
#include "formats/networks/network_format.h"
#include "formats/networks/table_rows.h"
#include "formats/tables/table_reader.h"

namespace manyways {

// A table's format, and what its columns hold. For a matrix, `columns` is unused.
struct TableKind {
  NetworkFormat format;
  Columns columns = {};
};

// Interprets `row` as the header of an edge list, of Vivaldi coordinates or of a table of places. Returns nullopt if it
// is none of these. `below` holds one or more of the rows that follow it. Throws InputError if a required column is
// missing or duplicated.
std::optional<TableKind> ReadHeader(const TableRow& row, std::span<const TableRow> below, char separator,
                                    Diagnostics& diagnostics);

// Returns the columns of an edge list whose source, target and delay the user has named or numbered in `chosen`, or
// nullopt if the header `row` lacks one of them.
std::optional<Columns> ChooseColumns(const TableRow& row, std::span<const std::string> chosen);

}  // namespace manyways
