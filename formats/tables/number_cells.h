#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "base/text/decimal.h"
#include "formats/tables/table_reader.h"

namespace manyways {

// Whether the cell is empty, or has a mark for a missing value such as NaN, NA, null or a dash.
bool IsMissing(std::string_view cell);

// Whether the cell is text: it is neither missing nor a number with a decimal point or a decimal comma.
bool IsWord(std::string_view cell);

// Parses the numeric cells of one table. The table may use decimal points or decimal commas, but not both. It may group
// thousands where that has one reading, as in 1,040.5.
class NumberCells {
 public:
  explicit NumberCells(const TableReader& table) : file_(table), usual_mark_(table.separator() == ';' ? ',' : '.') {}

  // Returns the number in `column` (counted from 0), or nullopt if the cell IsMissing(). Throws InputError if the
  // cell is not a number, or uses a different decimal mark from earlier cells.
  // The last `unit_bytes` of the cell are no part of the number.
  std::optional<Decimal> Read(const TableRow& row, size_t column, size_t unit_bytes = 0);

  // Call this after the last Read(). Throws InputError if the decimal mark could equally be a thousands separator. That
  // is the case if every use of it looks like 1,234, and it is not the usual decimal mark for the table's separator (a
  // comma for semicolons, and a point otherwise).
  void RefuseAmbiguity() const;

 private:
  InputFile file_;
  char usual_mark_;
  char mark_ = '\0';  // The decimal mark, or zero until one has been seen.
  std::string first_marked_;
  size_t first_marked_line_ = 0;
  bool surely_decimal_ = false;
  bool groups_thousands_ = false;
};

}  // namespace manyways
