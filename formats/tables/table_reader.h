#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/loading_progress.h"
#include "base/text/ascii.h"
#include "base/text/input_file.h"

namespace manyways {

inline constexpr size_t kMaxTableColumns = 16'384;

struct TableRow {
  // The number of cells up to the last one that is not empty.
  size_t Filled() const;
  // Whether a cell equals `label`, ignoring case.
  bool Has(std::string_view label) const { return std::ranges::count(cells, Lowercase(label), Lowercase) > 0; }
  // Returns a cell, which is empty if the row is too short to have it.
  std::string_view operator[](size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }

  size_t line = 0;                 // Counted from 1.
  std::vector<std::string> cells;  // Without their quotes and the blanks around them.
};

// Removes blanks from both ends, and the no-break spaces that pad cells which are copied from web pages.
std::string_view TrimCell(std::string_view cell);

// Returns the cells as one text, as a title was before it was split.
std::string JoinedCells(const TableRow& row);

// Splits text into rows and cells with libcsv, one row at a time.
//
// A cell in double quotes may contain the separator, line breaks, and a quote if it is doubled. Empty rows and lines
// that start with # are skipped. A copy of a reader continues independently from the same row.
class TableReader : public InputFile {
 public:
  // The separator value that stands for any run of spaces and tabs.
  static constexpr char kBlanks = ' ';

  // `text` must be as ReadTextFile() returns it, and must outlive the reader. `file` is the name to use in errors.
  TableReader(std::string_view text, std::string_view file, char separator);

  // Fills `row`, reusing its memory, or returns false at the end.
  // Throws InputError for an unclosed quote and for more than kMaxTableColumns cells.
  bool Next(TableRow& row);

  // Returns the next `count` rows, or all that are left if those are fewer.
  std::vector<TableRow> Take(size_t count);

  // From `line` on, a row has only these of its cells, in this order. One that it lacks is empty.
  void PickColumns(size_t line, std::vector<size_t> columns) { picked_ = {line, std::move(columns)}; }

  // The comments that Next() has passed, up to a hundred. Each has one cell, with the text after the #.
  const std::vector<TableRow>& comments() const { return comments_; }

  char separator() const { return separator_; }

 private:
  void Split(std::string_view line, TableRow& row);

  size_t size_;
  std::string_view rest_;
  char separator_;
  size_t line_ = 0;
  std::vector<TableRow> comments_;
  std::pair<size_t, std::vector<size_t>> picked_ = {SIZE_MAX, {}};
  LoadingProgress progress_;
};

// Opens a table with the first of semicolons, tabs, commas and blanks that sets the numbers of its top rows apart.
TableReader OpenTable(std::string_view text, std::string_view file);

}  // namespace manyways
