#include "formats/networks/table_shape.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text/ascii.h"
#include "base/text/decimal.h"
#include "formats/networks/delay_reader.h"
#include "formats/tables/number_cells.h"

namespace manyways {
namespace {

using Rows = std::span<const TableRow>;

// A table that is wider than this is taken for a matrix, unless it has p2psim's "h" markers or words in its second
// column.
constexpr size_t kWidestList = 10;
// A list may happen to be square only up to this size. A larger square table is taken for a matrix.
constexpr size_t kLargestChanceSquare = 4;

std::string_view CellOf(const TableRow& row, size_t column) {
  return column < row.cells.size() ? std::string_view(row.cells[column]) : "";
}

// Returns zero if the cell is not a number.
double ValueOf(std::string_view cell) {
  if (IsDelayWithUnit(cell)) cell = cell.substr(0, cell.find_last_of("0123456789") + 1);
  const auto number = ParseDecimal(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
  return number ? ToDouble(*number) : 0;
}

bool IsMostly(Rows rows, size_t column, bool (*is)(std::string_view)) {
  return 2 * std::ranges::count_if(rows, [&](const TableRow& row) { return is(CellOf(row, column)); }) >
         std::ssize(rows);
}

// Missing values do not count, since the first column of a triangle may have little else.
bool HoldsNames(Rows rows, size_t column) {
  const auto count = [&](bool (*is)(std::string_view)) {
    return std::ranges::count_if(rows, [&](const TableRow& row) { return is(CellOf(row, column)); });
  };
  return 2 * count(IsName) > std::ssize(rows) - count(IsMissing);
}

bool HasHeightMarks(Rows rows, size_t width) {
  return width >= 4 && IsMostly(rows, width - 2, [](std::string_view cell) { return cell == "h" || cell == "H"; });
}

TableKind EdgeList() {
  Columns columns{.count = 3};
  columns[Field::kSource] = 0;
  columns[Field::kTarget] = 1;
  columns[Field::kDelay] = 2;
  return {NetworkFormat::kEdgeList, columns};
}

bool NamesDelayThird(const TableRow& heading) {
  const std::optional<FieldName> name = heading.Filled() == 3 ? ParseFieldName(heading.cells[2]) : std::nullopt;
  return name && name->field == Field::kDelay;
}

// Returns the columns for an id followed by a position. In p2psim's format, "h" and the height come after those.
TableKind Vivaldi(size_t width, bool has_height) {
  Columns columns{.count = width, .axes = std::vector<size_t>(width - (has_height ? 3 : 1))};
  std::iota(columns.axes.begin(), columns.axes.end(), 1);
  columns[Field::kId] = 0;
  if (has_height) columns[Field::kHeight] = width - 1;
  return {NetworkFormat::kVivaldi, columns};
}

[[noreturn]] void RefuseAmbiguity(const TableRow& first, std::string_view readings, const Diagnostics& diagnostics) {
  diagnostics.Fail(
      first.line,
      fmt::format(
          "these rows may be {}; add a header such as \"from to delay\", \"id x y height\" or "
          "\"name latitude longitude\", or for a matrix the names of its sites, or set network.format (--format)",
          readings));
}

// A small square of numbers. Each row has `labels` other cells before its numbers.
class Square {
 public:
  Square(Rows rows, size_t labels) : rows_(rows), labels_(labels) {}

  bool HasEmptyDiagonal() const {
    return ForAllPairs([&](size_t i, size_t) { return At(i, i) <= 0; });
  }

  bool IsSymmetric() const {
    return ForAllPairs([&](size_t i, size_t j) { return At(i, j) == At(j, i); });
  }

  // Returns whether each site is nearer to itself than to any other site, ignoring unmeasured entries.
  bool HasLeastDiagonal() const {
    const auto exceeds = [](double entry, double diagonal) { return entry <= 0 || entry > diagonal; };
    return ForAllPairs([&](size_t i, size_t j) { return exceeds(At(i, j), At(i, i)) && exceeds(At(j, i), At(i, i)); });
  }

  // Returns whether the first two columns are small enough whole numbers to be the node ids of this many links.
  bool StartsWithSmallIds() const {
    const auto is_id = [&](std::string_view cell) { return IsWhole(cell) && ValueOf(cell) <= 2.0 * rows_.size(); };
    return std::ranges::all_of(rows_,
                               [&](const TableRow& row) { return is_id(CellOf(row, 0)) && is_id(CellOf(row, 1)); });
  }

 private:
  double At(size_t row, size_t column) const { return ValueOf(CellOf(rows_[row], labels_ + column)); }

  template <typename Predicate>
  bool ForAllPairs(const Predicate& holds) const {
    for (size_t i = 0; i < rows_.size(); ++i) {
      for (size_t j = 0; j < rows_.size(); ++j) {
        if (i != j && !holds(i, j)) return false;
      }
    }
    return true;
  }

  Rows rows_;
  size_t labels_;
};

// Returns whether `heading` and the first cells label a matrix, which need not be square. Either they share names, or
// the corner shows it.
bool LabelsRectangle(const TableRow& heading, Rows rows, size_t width) {
  if (heading.Filled() != width && heading.Filled() + 1 != width) return false;
  const auto has_column = [&](const TableRow& row) {
    return std::ranges::count(heading.cells, Lowercase(row.cells[0]), Lowercase) > 0;
  };
  const std::vector<std::string> corner = WordsOf(heading.cells[0]);
  return std::ranges::count_if(rows, has_column) > 1 || (heading.cells[0].empty() && width > 4) ||
         std::ranges::any_of(corner, IsDelayWord);
}

// Returns whether the rows are a matrix. Throws InputError if they are square but could equally be a list.
bool IsMatrix(const TableRow* heading, Rows rows, size_t width, const Diagnostics& diagnostics) {
  const size_t labels = HoldsNames(rows, 0) ? 1 : 0;
  const size_t sites = rows.size();
  const bool has_header = heading != nullptr && (heading->Filled() == sites || heading->Filled() == sites + 1);
  // The first row may be a header of numbers, whose corner cell is absent, empty or a word.
  const bool has_corner = labels == 0 && (rows[0].cells[0].empty() || IsName(rows[0].cells[0]));
  if (sites == width && (has_corner || rows[0].cells.size() + 1 == width)) return true;
  if (has_header && width == sites + 1 && labels == 0 && Square(rows, 1).HasEmptyDiagonal()) return true;
  if (labels == 1 && heading != nullptr && LabelsRectangle(*heading, rows, width)) return true;
  // pandas numbers the columns even when it writes no index.
  const bool has_numbers_above = sites == width + 1 && std::ranges::all_of(rows[0].cells, IsWhole);
  if (has_numbers_above && Square(rows.subspan(1), 0).HasEmptyDiagonal()) return true;
  if (width != sites + labels) return false;
  if (width < 3 || sites > kLargestChanceSquare) return true;

  const auto names_first_row = [&](const std::string& cell) { return Lowercase(cell) == Lowercase(rows[0].cells[0]); };
  if (has_header && (labels == 0 || std::ranges::any_of(heading->cells, names_first_row))) return true;
  const Square square(rows, labels);
  if (square.HasEmptyDiagonal()) return true;
  if (square.IsSymmetric() && (square.HasLeastDiagonal() || !square.StartsWithSmallIds())) return true;
  // This needs more than two rows, because a table of two places would too often have such a diagonal by chance.
  if (sites > 2 && square.HasLeastDiagonal() && !square.StartsWithSmallIds()) return true;
  RefuseAmbiguity(rows[0], labels == 0 ? "a matrix, links or coordinates" : "a matrix, places or coordinates",
                  diagnostics);
}

// Properties of a table of numbers, checked beyond its first rows.
struct Survey {
  bool counts_up = true;          // The first column counts up in steps of one, from 0 or from 1.
  bool whole_ends = true;         // The first two columns are whole numbers.
  bool chains = true;             // The second column names another row, or a site just before or after all rows.
  bool fits_globe = true;         // The second and third columns could be degrees.
  bool negative_in_last = false;  // The last column has a negative value, so it is not a height.
};

Survey SurveyRows(TableReader table, size_t width) {
  Survey survey;
  double next_id = 0;
  double largest_second = 0;
  bool is_first = true;
  // The loop stops at kMaxSites, because any format would reject a table with more sites.
  for (TableRow row; next_id <= kMaxSites && survey.counts_up && table.Next(row); ++next_id, is_first = false) {
    const double first = ValueOf(row.cells[0]);
    const double second = ValueOf(CellOf(row, 1));
    if (is_first && first == 1) next_id = 1;
    survey.counts_up = IsWhole(row.cells[0]) && first == next_id;
    survey.whole_ends &= IsWhole(row.cells[0]) && IsWhole(CellOf(row, 1));
    survey.chains &= second != first;
    survey.fits_globe &= std::abs(second) <= 180 && std::abs(ValueOf(CellOf(row, 2))) <= 180;
    survey.negative_in_last |= ValueOf(CellOf(row, width - 1)) < 0;
    largest_second = std::max(largest_second, second);
  }
  survey.chains &= largest_second <= next_id;
  return survey;
}

TableKind JudgeNumbers(Rows top, size_t width, const TableReader& table, Diagnostics& diagnostics) {
  const Survey survey = SurveyRows(table, width);
  const bool is_positions = survey.counts_up && !survey.whole_ends;
  if (width > 3) {
    if (is_positions && survey.negative_in_last) return Vivaldi(width, false);
    RefuseAmbiguity(top[0], "links, places, or coordinates with or without a height", diagnostics);
  }
  if (is_positions) {
    if (survey.fits_globe) {
      diagnostics.Warn(top[0].line,
                       "taken for Vivaldi coordinates; add the header \"id x y\" if they are, or \"id "
                       "latitude longitude\" if they are places");
    }
    return Vivaldi(width, false);
  }
  if (!survey.counts_up) {
    if (IsMostly(top, 0, IsWhole) && IsMostly(top, 1, IsWhole)) return EdgeList();
  } else if (survey.chains) {
    diagnostics.Assume("columns taken for from, to and delay");
    return EdgeList();
  }
  RefuseAmbiguity(top[0], "links, places or coordinates", diagnostics);
}

}  // namespace

TableKind InferTableFormat(const TableRow* heading, Rows top, size_t width, const TableReader& table,
                           Diagnostics& diagnostics) {
  if (HasHeightMarks(top, width)) return Vivaldi(width, true);

  if (IsMostly(top, 1, width == 3 ? IsLabel : IsName)) {
    if (width < 3 || HoldsNames(top, 2)) diagnostics.Fail(top[0].line, kUnknownFormat);
    if (width > 3) RefuseAmbiguity(top[0], "links or places", diagnostics);
    return EdgeList();
  }
  if (width == 3 && heading != nullptr && NamesDelayThird(*heading)) return EdgeList();
  if (width > kWidestList || IsMatrix(heading, top, width, diagnostics)) return {NetworkFormat::kMatrix};

  // For a table that is ragged or nearly square, the matrix reader produces the most helpful error.
  const bool is_ragged = std::ranges::any_of(top, [&](const TableRow& row) { return row.Filled() != width; });
  if (top.size() <= width + 1 && (width != 3 || (is_ragged && Square(top, 0).HasEmptyDiagonal()))) {
    return {NetworkFormat::kMatrix};
  }
  if (width < 3) diagnostics.Fail(top[0].line, kUnknownFormat);
  if (HoldsNames(top, 0)) RefuseAmbiguity(top[0], "links, places or coordinates", diagnostics);
  return JudgeNumbers(top, width, table, diagnostics);
}

TableKind UsualColumns(NetworkFormat format, Rows top, size_t width, const Diagnostics& diagnostics) {
  if (format == NetworkFormat::kVivaldi && HasHeightMarks(top, width)) return Vivaldi(width, true);
  if (width != 3)
    diagnostics.Fail(top[0].line,
                     "these columns have no known names; add a header, or set network.columns (--columns)");
  if (format == NetworkFormat::kVivaldi) return Vivaldi(width, false);
  if (format != NetworkFormat::kPlaces) return EdgeList();
  Columns columns{.count = width};
  columns[Field::kLabel] = 0;
  columns[Field::kLatitude] = 1;
  columns[Field::kLongitude] = 2;
  return {format, columns};
}

}  // namespace manyways
