#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "formats/networks/delay_notation.h"
#include "formats/networks/diagnostics.h"
#include "formats/tables/table_reader.h"

namespace manyways {

// Where in a table the numbers of a matrix are, and what its sites are called.
struct MatrixLayout {
  // The entries of a row are the delays from `site` to consecutive sites.
  struct Row {
    size_t site;
    size_t first_site;
    size_t entries;
  };

  size_t skipped_rows = 0;          // The rows of titles and the header.
  size_t skipped_columns = 0;       // 1 if the rows have labels.
  size_t column_labels = 0;         // How many labels the header has, or zero if there is none.
  std::vector<std::string> labels;  // In the order of the columns, and then of the rows that have no column.
  std::vector<Row> rows;
  std::vector<Caption> captions;  // The titles, the comments and the corner.
};

// Distinguishes a table's titles, header, labels and numbers. Throws InputError if the table is empty or ragged, if it
// has far more than `max_sites` sites, if its row and column labels do not match, or if it is ambiguous.
MatrixLayout FindMatrixLayout(TableReader table, size_t max_sites, Diagnostics& diagnostics);

}  // namespace manyways
