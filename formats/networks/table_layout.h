#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/networks/field_names.h"
#include "formats/networks/network_input.h"
#include "formats/tables/number_cells.h"

namespace manyways {

// A table's format, and the index of the column that holds each field, counted from 0. A matrix has only its format.
struct Columns {
  std::optional<size_t>& operator[](Field field) { return of_field[static_cast<size_t>(field)]; }
  const std::optional<size_t>& operator[](Field field) const { return of_field[static_cast<size_t>(field)]; }

  NetworkFormat format;
  size_t count = 0;
  std::array<std::optional<size_t>, kFieldCount> of_field = {};
  std::vector<size_t> axes = {};
};

// A table whose format is known. Unless it is a matrix, each of its rows is one site or one link.
struct NetworkTable {
  // Advances `row`, or returns false at the end. Throws InputError if the row has too few or too many cells, and at the
  // end if the `numbers` that were read have two readings.
  bool Next();

  // Returns the current row's cell for `field`, or an empty string if the table has no such column.
  std::string_view operator[](Field field) const { return columns[field] ? row[*columns[field]] : ""; }

  Columns columns;
  // Positioned at the first row of data. For a matrix it is at the top, because its reader finds the titles itself.
  TableReader reader;
  NumberCells numbers{reader};
  DelayNotation notation = {};
  std::vector<TableRow> titles = {};  // The rows above the data, if none of them is a header.
  TableRow row = {};
};

// Detects whether a table is a matrix, an edge list, Vivaldi coordinates or a table of places, from the options, else
// its header, else its cells. Throws InputError if the table is none of these, or is ambiguous.
NetworkTable OpenNetworkTable(NetworkInput& input);

// The first rows of a table, from which OpenNetworkTable() detects its format with the functions below.
struct TableTop {
  std::span<const TableRow> body() const { return std::span(rows).subspan(headings); }
  // Returns the row above the body, or null.
  const TableRow* heading() const { return headings > 0 ? &rows[headings - 1] : nullptr; }

  TableReader reader;              // Positioned at the start.
  std::vector<TableRow> rows;      // The first rows. Never empty.
  std::vector<TableRow> comments;  // Those among the rows.
  size_t width = 0;                // The usual number of cells in a row.
  size_t headings = 0;             // The number of titles and headers at the start of `rows`.
};

// Interprets `row` as the header of an edge list, of Vivaldi coordinates or of a table of places. Returns nullopt if it
// is none of these. `below` holds one or more of the rows that follow it. Throws InputError if a required column is
// missing or duplicated.
std::optional<Columns> ReadHeader(const TableRow& row, std::span<const TableRow> below, char separator,
                                  NetworkInput& input);

// Returns the columns of an edge list whose source, target and delay the user has named or numbered in `chosen`, or
// nullopt if the header `row` lacks one of them.
std::optional<Columns> ChooseColumns(const TableRow& row, std::span<const std::string> chosen);

// Returns the columns of a table that has a body, but no header with recognised names. Unless the options name its
// format, that is inferred from its cells. Throws InputError if the table is in no known format, or is ambiguous.
Columns InferColumns(const TableTop& top, NetworkInput& input);

// Throws InputError at `line`, with a list of the known formats.
[[noreturn]] void RefuseUnknownFormat(size_t line, const InputFile& file);

}  // namespace manyways
