#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "formats/networks/field_values.h"
#include "formats/networks/table_layout.h"

namespace manyways {
namespace {

using Rows = std::span<const TableRow>;

// A table that is wider than this is taken for a matrix, unless it has p2psim's "h" markers or words in its second
// column.
constexpr size_t kWidestList = 10;
// A list may happen to be square only up to this size. A larger square table is taken for a matrix.
constexpr size_t kLargestChanceSquare = 4;

// Returns zero if the cell is not a number.
double ValueOf(std::string_view cell) {
  cell = WithoutDelayUnit(cell);
  const auto number = ParseDecimal(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
  return number ? ToDouble(*number) : 0;
}

size_t CountCells(Rows rows, size_t column, bool (*is)(std::string_view)) {
  return std::ranges::count_if(rows, [&](const TableRow& row) { return is(row[column]); });
}

bool IsMostly(Rows rows, size_t column, bool (*is)(std::string_view)) {
  return 2 * CountCells(rows, column, is) > rows.size();
}

// Missing values do not count, since the first column of a triangle may have little else.
bool HoldsNames(Rows rows, size_t column) {
  return 2 * CountCells(rows, column, IsName) + CountCells(rows, column, IsMissing) > rows.size();
}

bool HasHeightMarks(Rows rows, size_t width) {
  return width >= 4 && IsMostly(rows, width - 2, [](std::string_view cell) { return cell == "h" || cell == "H"; });
}

Columns InOrder(NetworkFormat format, std::initializer_list<Field> fields) {
  Columns columns{format};
  for (const Field field : fields) columns[field] = columns.count++;
  return columns;
}

Columns EdgeList() { return InOrder(NetworkFormat::kEdgeList, {Field::kSource, Field::kTarget, Field::kDelay}); }

// Returns the columns for an id followed by a position. In p2psim's format, "h" and the height come after those.
Columns Vivaldi(size_t width, bool has_height) {
  Columns columns{NetworkFormat::kVivaldi, width};
  columns[Field::kId] = 0;
  for (size_t axis = 1; axis < (has_height ? width - 2 : width); ++axis) columns.axes.push_back(axis);
  if (has_height) columns[Field::kHeight] = width - 1;
  return columns;
}

// Returns the field that the heading of a table of three columns names third, if any.
std::optional<Field> ThirdField(const TableRow* heading) {
  const auto name = heading != nullptr && heading->Filled() == 3 ? ParseFieldName(heading->cells[2]) : std::nullopt;
  return name ? std::optional(name->field) : std::nullopt;
}

[[noreturn]] void RefuseAmbiguity(const TableRow& first, std::string_view readings, const InputFile& file) {
  file.Fail(first.line,
            "these rows may be {}; add a header such as \"from to delay\", \"id x y height\" or \"name latitude "
            "longitude\", or for a matrix the names of its sites, or set network.format (--format)",
            readings);
}

// Properties of a small square of numbers.
struct Square {
  // Each row has `labels` other cells before its numbers.
  Square(Rows rows, size_t labels) {
    const auto at = [&](size_t row, size_t column) { return ValueOf(rows[row][labels + column]); };
    const auto is_id = [&](std::string_view cell) { return IsWholeNumber(cell) && ValueOf(cell) <= 2.0 * rows.size(); };
    for (size_t i = 0; i < rows.size(); ++i) {
      small_ids &= is_id(rows[i][0]) && is_id(rows[i][1]);
      for (size_t j = 0; j < rows.size(); ++j) {
        if (i == j) continue;
        empty_diagonal &= at(i, i) <= 0;
        symmetric &= at(i, j) == at(j, i);
        least_diagonal &= at(i, j) <= 0 || at(i, j) > std::max(at(i, i), at(j, j));
      }
    }
  }

  bool empty_diagonal = true;
  bool symmetric = true;
  bool least_diagonal = true;  // Each site is nearer to itself than to any other site, ignoring unmeasured entries.
  bool small_ids = true;  // The first two columns are small enough whole numbers to be the ends of this many links.
};

// Returns whether `heading` and the first cells label a matrix, which need not be square. Either they share names, or
// the corner shows it.
bool LabelsRectangle(const TableRow& heading, Rows rows, size_t width) {
  if (heading.Filled() != width && heading.Filled() + 1 != width) return false;
  return std::ranges::count_if(rows, [&](const TableRow& row) { return heading.Has(row[0]); }) > 1 ||
         (heading[0].empty() && width > 4) || std::ranges::any_of(WordsOf(heading[0]), IsDelayWord);
}

// Returns whether the rows are a matrix. Throws InputError if they are square but could equally be a list.
bool IsMatrix(const TableRow* heading, Rows rows, size_t width, const InputFile& file) {
  const size_t labels = HoldsNames(rows, 0) ? 1 : 0;
  const size_t sites = rows.size();
  const bool has_header = heading != nullptr && (heading->Filled() == sites || heading->Filled() == sites + 1);
  // The first row may be a header of numbers, whose corner cell is absent, empty or a word.
  const bool has_corner = labels == 0 && (rows[0].cells[0].empty() || IsName(rows[0].cells[0]));
  if (sites == width && (has_corner || rows[0].cells.size() + 1 == width)) return true;
  if (has_header && width == sites + 1 && labels == 0 && Square(rows, 1).empty_diagonal) return true;
  if (labels == 1 && heading != nullptr && LabelsRectangle(*heading, rows, width)) return true;
  // pandas numbers the columns even when it writes no index.
  const bool has_numbers_above = sites == width + 1 && std::ranges::all_of(rows[0].cells, IsWholeNumber);
  if (has_numbers_above && Square(rows.subspan(1), 0).empty_diagonal) return true;
  if (width != sites + labels) return false;
  if (width < 3 || sites > kLargestChanceSquare) return true;

  if (has_header && (labels == 0 || heading->Has(rows[0][0]))) return true;
  const Square square(rows, labels);
  if (square.empty_diagonal) return true;
  if (square.symmetric && (square.least_diagonal || !square.small_ids)) return true;
  // This needs more than two rows, because a table of two places would too often have such a diagonal by chance.
  if (sites > 2 && square.least_diagonal && !square.small_ids) return true;
  RefuseAmbiguity(rows[0], labels == 0 ? "a matrix, links or coordinates" : "a matrix, places or coordinates", file);
}

// Tells links from Vivaldi coordinates in a table of numbers. This looks beyond its first rows.
Columns JudgeNumbers(const TableTop& top, NetworkInput& input) {
  bool counts_up = true;          // The first column counts up in steps of one, from 0 or from 1.
  bool whole_ends = true;         // The first two columns are whole numbers.
  bool chains = true;             // The second column names another row, or a site just before or after all rows.
  bool fits_globe = true;         // The second and third columns could be degrees.
  bool negative_in_last = false;  // The last column has a negative value, so it is not a height.
  const Rows rows = top.body();
  double next_id = ValueOf(rows[0][0]) == 1 ? 1 : 0;
  double largest_second = 0;
  TableReader table = top.reader;
  table.Take(top.headings);
  // The loop stops at kMaxSites, because any format would reject a table with more sites.
  for (TableRow row; next_id <= kMaxSites && counts_up && table.Next(row); ++next_id) {
    const double second = ValueOf(row[1]);
    counts_up = IsWholeNumber(row[0]) && ValueOf(row[0]) == next_id;
    whole_ends &= IsWholeNumber(row[0]) && IsWholeNumber(row[1]);
    chains &= second != next_id;
    fits_globe &= std::abs(second) <= 180 && std::abs(ValueOf(row[2])) <= 180;
    negative_in_last |= ValueOf(row[top.width - 1]) < 0;
    largest_second = std::max(largest_second, second);
  }
  chains &= largest_second <= next_id;

  const bool is_positions = counts_up && !whole_ends;
  if (top.width > 3) {
    if (is_positions && negative_in_last) return Vivaldi(top.width, false);
    RefuseAmbiguity(rows[0], "links, places, or coordinates with or without a height", input);
  }
  if (is_positions && fits_globe) {
    input.Warn(rows[0].line,
               "taken for Vivaldi coordinates; add the header \"id x y\" if they are, or \"id latitude longitude\" if "
               "they are places");
  }
  if (is_positions) return Vivaldi(top.width, false);
  const bool are_links = counts_up ? chains : IsMostly(rows, 0, IsWholeNumber) && IsMostly(rows, 1, IsWholeNumber);
  if (!are_links) RefuseAmbiguity(rows[0], "links, places or coordinates", input);
  if (counts_up) input.Assume("columns taken for from, to and delay");
  return EdgeList();
}

Columns JudgeCells(const TableTop& top, NetworkInput& input) {
  const Rows rows = top.body();
  const size_t width = top.width;
  if (IsMostly(rows, 1, width == 3 ? IsLabel : IsName)) {
    if (width < 3 || HoldsNames(rows, 2)) RefuseUnknownFormat(rows[0].line, input);
    if (width > 3) RefuseAmbiguity(rows[0], "links or places", input);
    return EdgeList();
  }
  if (width == 3 && ThirdField(top.heading()) == Field::kDelay) return EdgeList();
  if (width > kWidestList || IsMatrix(top.heading(), rows, width, input)) return {NetworkFormat::kMatrix};

  // For a table that is ragged or nearly square, the matrix reader produces the most helpful error.
  const bool is_ragged = std::ranges::any_of(rows, [&](const TableRow& row) { return row.Filled() != width; });
  if (rows.size() <= width + 1 && (width != 3 || (is_ragged && Square(rows, 0).empty_diagonal))) {
    return {NetworkFormat::kMatrix};
  }
  if (width < 3) RefuseUnknownFormat(rows[0].line, input);
  if (HoldsNames(rows, 0)) RefuseAmbiguity(rows[0], "links, places or coordinates", input);
  return JudgeNumbers(top, input);
}

}  // namespace

Columns InferColumns(const TableTop& top, NetworkInput& input) {
  using enum NetworkFormat;
  const std::optional<NetworkFormat> format = input.options.format;
  if (format.value_or(kVivaldi) == kVivaldi && HasHeightMarks(top.body(), top.width)) return Vivaldi(top.width, true);
  if (format && top.width != 3) {
    input.Fail(top.body()[0].line,
               "these columns have no known names; add a header, or set network.columns (--columns)");
  }
  if (format == kPlaces) return InOrder(kPlaces, {Field::kLabel, Field::kLatitude, Field::kLongitude});
  if (format) return format == kVivaldi ? Vivaldi(top.width, false) : EdgeList();

  Columns columns = JudgeCells(top, input);
  const TableRow* heading = top.heading();
  if (columns.format == kEdgeList && heading != nullptr && heading->Filled() == columns.count &&
      ThirdField(heading) != Field::kDelay && ThirdField(heading) != Field::kWeight) {
    input.Warn(heading->line,
               "skipped, and the columns below taken for links; if they are, call them from, to and delay");
  }
  return columns;
}

void RefuseUnknownFormat(size_t line, const InputFile& file) {
  file.Fail(
      line,
      "the format is not recognised; give a square matrix of delays, GML, GraphML, GT-ITM's alt format, BRITE, Inet, a "
      "SimGrid platform, an edge list (from, to, delay), Vivaldi coordinates (id, x, y, height) or a table of places "
      "(name, latitude, longitude), or set network.format or network.columns (--format, --columns)");
}

}  // namespace manyways
