#include "formats/networks/table_header.h"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/printable.h"
#include "formats/tables/number_cells.h"

namespace manyways {
namespace {

using enum Field;

constexpr std::string_view kOrChoose = ", or set network.columns (--columns=FROM,TO,DELAY)";

struct Header {
  const TableRow& row;
  Columns columns;                   // The first column of each field.
  Columns repeats = {};              // A later column of the same field, if any.
  std::vector<size_t> unknown = {};  // The columns whose names are not recognised.
};

Header NameColumns(const TableRow& row) {
  Header header{.row = row, .columns = {.count = row.Filled()}};
  std::array<int, kFieldCount> ranks = {};
  for (size_t i = 0; i < header.columns.count; ++i) {
    const std::optional<FieldName> name = ParseFieldName(row.cells[i]);
    if (!name) {
      header.unknown.push_back(i);
    } else if (name->field == kAxis) {
      header.columns.axes.push_back(i);
    } else if (int& rank = ranks[static_cast<size_t>(name->field)]; !header.columns[name->field] || name->rank < rank) {
      header.columns[name->field] = i;
      header.repeats[name->field].reset();
      rank = name->rank;
    } else if (name->rank == rank) {
      header.repeats[name->field] = i;
    }
  }
  return header;
}

void RefuseRepeats(const Header& header, std::initializer_list<Field> fields, const Diagnostics& diagnostics) {
  for (const Field field : fields) {
    if (!header.repeats[field]) continue;
    diagnostics.Fail(
        header.row.line,
        fmt::format("the columns {} and {} mean the same; rename the one not to be read{}",
                    Quoted(header.row.cells[*header.columns[field]]), Quoted(header.row.cells[*header.repeats[field]]),
                    header.columns[kSource] ? kOrChoose : ""));
  }
}

// If no recognised column names the sites, uses the first unrecognised column that holds words. This handles headers in
// any language.
void ChooseLabel(Header& header, const TableRow& below) {
  Columns& columns = header.columns;
  if (!columns[kLabel]) columns[kLabel] = columns[kName];
  const auto holds_words = [&](size_t column) { return column < below.cells.size() && IsLabel(below.cells[column]); };
  if (columns[kLabel] || (columns[kId] && holds_words(*columns[kId]))) return;
  const auto first = std::ranges::find_if(header.unknown, holds_words);
  if (first != header.unknown.end()) columns[kLabel] = *first;
}

TableKind EdgeListOf(Header& header, Diagnostics& diagnostics) {
  RefuseRepeats(header, {kSource, kTarget, kDelay}, diagnostics);
  Columns& columns = header.columns;
  const TableRow& row = header.row;
  if (columns[kDelay]) {
    if (ParseFieldName(row.cells[*columns[kDelay]])->rank > 0)
      diagnostics.Assume("delays from " + Quoted(row.cells[*columns[kDelay]]));
    return {NetworkFormat::kEdgeList, columns};
  }
  // A column such as "took_ms" or "time" may hold the delays.
  const auto has_unit = [&](size_t column) { return !StatementsIn({row.cells[column], row.line, true}).empty(); };
  if (header.unknown.empty() && !columns[kWeight] && columns[kSample]) {
    header.unknown = {*std::exchange(columns[kSample], std::nullopt)};
  }
  if (const auto timed = std::ranges::find_if(header.unknown, has_unit);
      columns[kWeight] && timed != header.unknown.end()) {
    diagnostics.Fail(row.line, fmt::format("{} or {} may hold the delays; call one \"delay\"{}",
                                           Quoted(row.cells[*timed]), Quoted(row.cells[*columns[kWeight]]), kOrChoose));
  } else if (columns[kWeight]) {
    columns[kDelay] = columns[kWeight];
    diagnostics.Assume("weights taken for delays");
  } else if (header.unknown.size() == 1) {
    columns[kDelay] = header.unknown[0];
    if (!has_unit(header.unknown[0])) {
      diagnostics.Warn(row.line, fmt::format("the column {} was taken for the delay; if it is, call it \"delay\"",
                                             Quoted(row.cells[header.unknown[0]])));
    }
  } else {
    diagnostics.Fail(row.line, fmt::format("no column of the edge list holds delays; call one \"delay\"{}", kOrChoose));
  }
  return {NetworkFormat::kEdgeList, columns};
}

TableKind PlacesOf(Header& header, const TableRow& below, const Diagnostics& diagnostics) {
  RefuseRepeats(header, {kLatitude, kLongitude, kWeight, kPopulation}, diagnostics);
  ChooseLabel(header, below);
  if (!header.columns[kWeight]) header.columns[kWeight] = header.columns[kPopulation];
  return {NetworkFormat::kPlaces, header.columns};
}

TableKind VivaldiOf(Header& header, const TableRow& below, Diagnostics& diagnostics) {
  RefuseRepeats(header, {kHeight}, diagnostics);
  ChooseLabel(header, below);
  // An unrecognised column after the first axis may be meant as another dimension or as the height, so warn about it.
  for (const size_t i : header.unknown) {
    if (i < header.columns.axes.front() || i == header.columns[kLabel]) continue;
    diagnostics.Warn(header.row.line, "a column was ignored; coordinates are called x, y, z or x1 to x8, and height");
  }
  return {NetworkFormat::kVivaldi, header.columns};
}

// Returns whether `row` is the header of a matrix whose sites happen to have names such as X and Y, or U and V. Such a
// matrix starts its rows with the same names, or has zeros on its diagonal.
bool LabelsMatrix(const TableRow& row, std::span<const TableRow> below) {
  const std::string first = Lowercase(below[0].cells[0]);
  const auto is_first = [&](const std::string& cell) { return Lowercase(cell) == first; };
  if (IsLabel(first)) return std::ranges::any_of(row.cells, is_first) && below.size() <= row.Filled();

  if (below.size() != row.Filled()) return false;
  for (size_t i = 0; i < below.size(); ++i) {
    const bool is_zero = i < below[i].cells.size() && below[i].cells[i].find_first_not_of("0.,") == std::string::npos;
    if (!is_zero || row.cells[i].size() > 2) return false;
  }
  return true;
}

}  // namespace

std::optional<TableKind> ReadHeader(const TableRow& row, std::span<const TableRow> below, char separator,
                                    Diagnostics& diagnostics) {
  Header header = NameColumns(row);
  const Columns& columns = header.columns;
  // When blanks are the separator, the words of a title such as "Delays from site to site" also become cells.
  const bool may_be_prose = separator == TableReader::kBlanks && (!header.unknown.empty() || columns[kName]);
  if (LabelsMatrix(row, below) || (may_be_prose && below[0].Filled() != columns.count)) {
    return std::nullopt;
  }
  if (columns[kSource] && columns[kTarget] && (!may_be_prose || *columns[kTarget] == *columns[kSource] + 1)) {
    return EdgeListOf(header, diagnostics);
  }
  if (columns[kLatitude] && columns[kLongitude]) return PlacesOf(header, below[0], diagnostics);
  if (columns.axes.size() >= 2) return VivaldiOf(header, below[0], diagnostics);
  return std::nullopt;
}

std::optional<Columns> ChooseColumns(const TableRow& row, std::span<const std::string> chosen) {
  Columns columns = NameColumns(row).columns;
  std::vector<size_t> taken;
  for (const Field field : {kSource, kTarget, kDelay}) {
    const std::string name = Lowercase(chosen[taken.size()]);
    size_t column = std::ranges::find(row.cells, name, Lowercase) - row.cells.begin();
    for (size_t i = 0; column == row.cells.size() && i < columns.count; ++i) {
      if (name == std::to_string(i + 1)) column = i;
    }
    if (column >= columns.count || std::ranges::count(taken, column) > 0) return std::nullopt;
    std::ranges::replace(columns.of_field, column, std::nullopt);
    columns[field] = taken.emplace_back(column);
  }
  return columns;
}

}  // namespace manyways
