#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "formats/networks/network_input.h"
#include "formats/tables/table_reader.h"

namespace manyways {

struct SiteLabel {
  std::string text;
  size_t line;
};

// What is kept of each row of a matrix while its layout is found.
struct RowOutline {
  explicit RowOutline(const TableRow& row);

  SiteLabel first;  // The first cell, whether or not it is a label.
  size_t cells;
  size_t filled;
  bool ends_with_zero;
};

// Where in a table the numbers of a matrix are, and what its sites are called.
struct MatrixLayout {
  // The entries of a row are the delays from `site` to consecutive sites.
  struct Row {
    size_t site;
    size_t first_site;
    size_t entries;
  };

  // Sets `labels`, and the `site` of each row, by matching each row to the column with the same label. Case is ignored,
  // except where it distinguishes two columns. Throws InputError if a label is empty or repeated, or if a row has no
  // column and `may_add_sites` is false.
  void MatchLabels(std::span<const SiteLabel> row_labels, std::span<const SiteLabel> columns, bool may_add_sites,
                   const InputFile& file);

  size_t skipped_rows = 0;               // The rows of titles and the header.
  size_t skipped_columns = 0;            // 1 if the rows have labels.
  size_t column_labels = 0;              // How many labels the header has, or zero if there is none.
  std::vector<std::string> labels = {};  // In the order of the columns, and then of the rows that have no column.
  std::vector<Row> rows = {};
};

// Distinguishes the titles, header, labels and numbers of a table whose rows are equally long. `top` has the first of
// `rows` in full. Throws InputError if the table is empty, ragged or ambiguous, or if its labels do not match.
MatrixLayout FindRectangle(std::span<const TableRow> top, std::span<const RowOutline> rows, char separator,
                           NetworkInput& input);

}  // namespace manyways
