#include "formats/networks/table_layout.h"

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "formats/networks/field_values.h"
#include "formats/networks/label_column.h"
#include "formats/networks/triangle.h"

namespace manyways {
namespace {

using Rows = std::span<const TableRow>;

// The number of rows used for detection. Titles and the header must be within the first half of them.
constexpr size_t kSampledRows = 40;

bool IsNumeric(const std::string& cell) { return !cell.empty() && !IsLabel(cell); }

bool IsFieldName(const std::string& cell) { return ParseFieldName(cell).has_value(); }

bool AreMostlyLinks(TableReader table) {
  const std::vector<TableRow> rows = table.Take(kSampledRows);
  const auto is_link = [](const TableRow& row) {
    const auto touches_comma = [](const std::string& cell) { return cell.starts_with(',') || cell.ends_with(','); };
    return row.cells.size() == 3 && IsNumeric(row.cells[2]) && std::ranges::none_of(row.cells, touches_comma);
  };
  return 2 * std::ranges::count_if(rows, is_link) > std::ssize(rows);
}

// Chooses between commas and blanks as the separator. Rocketfuel's files use blanks, but their names contain commas, as
// in "Perth,+Australia", and so may their delays after a spreadsheet has saved them. On the other hand, "Router
// 1,Router 2,5" also splits into three parts at blanks. So commas are preferred whenever they yield a sensible table.
TableReader ChooseSeparator(std::string_view text, std::string_view file) {
  TableReader table = OpenTable(text, file);
  if (table.separator() != ',' || text.find('"') != std::string_view::npos || AreMostlyLinks(table)) return table;
  for (const TableRow& row : TableReader(table).Take(kSampledRows)) {
    if (std::ranges::count_if(row.cells, IsFieldName) > 1) return table;
  }
  TableReader by_blanks(text, file, TableReader::kBlanks);
  return AreMostlyLinks(by_blanks) ? by_blanks : table;
}

// Returns the most common number of cells among the rows that contain a number, not counting trailing cells that are
// empty in all of those rows. A tie goes to the later row, because titles come first.
size_t UsualWidth(Rows rows) {
  std::map<size_t, size_t> votes;  // Both are indexed by the number of cells.
  std::map<size_t, size_t> most_filled;
  size_t usual = 0;
  for (const TableRow& row : rows) {
    if (std::ranges::none_of(row.cells, IsNumeric)) continue;
    const size_t cells = row.cells.size();
    most_filled[cells] = std::max(most_filled[cells], row.Filled());
    if (++votes[cells] >= votes[usual]) usual = cells;
  }
  return most_filled[usual];
}

bool IsTitleOrHeader(const TableRow& row, size_t width) {
  if (std::ranges::none_of(row.cells, IsNumeric)) return true;
  // A title such as "Survey of 2024" differs from a labelled data row in its width, or by ending in a word.
  const bool fits = row.cells.size() >= width && row.Filled() <= width;
  return IsWord(row.cells[0]) && !row.Has("h") && (!fits || IsName(row.cells[row.Filled() - 1]));
}

TableTop ReadTop(const NetworkInput& input) {
  const std::string_view text = TrimBlanks(input.text);
  const bool is_markup =
      text.starts_with('{') || text.starts_with("[{") || (text.starts_with('<') && text.ends_with('>'));
  if (is_markup) RefuseUnknownFormat(1, input);
  TableReader sample = ChooseSeparator(input.text, input.name());
  TableTop top{.reader = sample, .rows = sample.Take(kSampledRows), .comments = sample.comments()};
  if (top.rows.empty()) input.Fail(1, "the file is empty; give a network, such as a square matrix of delays");
  top.width = UsualWidth(top.rows);
  while (top.headings < top.rows.size() && IsTitleOrHeader(top.rows[top.headings], top.width)) ++top.headings;
  return top;
}

// Returns each row that may be the header, with the index of the row below it. The lowest come first, because a title
// may use the same words as the header. After them come the comments above the rows, such as "# from to delay".
std::vector<std::pair<TableRow, size_t>> PossibleHeaders(const TableTop& top) {
  std::vector<std::pair<TableRow, size_t>> headers;
  for (size_t below = std::min(top.headings, top.rows.size() - 1); below > 0; --below)
    headers.emplace_back(top.rows[below - 1], below);
  for (size_t i = top.comments.size(); i-- > 0 && !top.body().empty();) {
    const auto& [line, comment] = top.comments[i];
    const std::string names = comment[0].substr(comment[0].find(':') + 1);  // As in "# Columns: from to delay".
    if (line > top.body()[0].line || names.find('"') != std::string::npos || names.size() > kMaxTableColumns / 2)
      continue;
    TableRow header;
    if (!OpenTable(names, top.reader.name()).Next(header) || header.Filled() != top.width) continue;
    headers.emplace_back(TableRow{line, header.cells}, top.headings);
  }
  return headers;
}

// Opens the table at the row with the index `below`, and reads what the text above it states about the delays.
NetworkTable OpenAt(const TableTop& top, size_t below, const Columns& columns, const TableRow* header,
                    NetworkInput& input) {
  NetworkTable table{columns, top.reader};
  if (columns.format == NetworkFormat::kMatrix) return table;
  const std::vector<TableRow> above = table.reader.Take(below);
  std::vector<Caption> captions;
  for (const Rows rows : {Rows(above), Rows(top.comments)}) {
    for (const TableRow& row : rows) {
      if (header == nullptr || row.line != header->line) captions.push_back({JoinedCells(row), row.line});
    }
  }
  if (header == nullptr) table.titles = above;
  if (!table.titles.empty() && above.back().Filled() == columns.count) header = &above.back();
  const std::optional<size_t> delay = columns[Field::kDelay];
  if (header != nullptr && delay) captions.push_back({header->cells[*delay], header->line, true});
  if (columns.format != NetworkFormat::kPlaces) table.notation = NotationOf(captions, input);
  return table;
}

// Opens an edge list whose columns the user has named or numbered.
NetworkTable OpenChosenColumns(const TableTop& top, NetworkInput& input) {
  TableRow chosen;
  TableReader(input.options.columns, "network.columns", ',').Next(chosen);
  if (chosen.cells.size() != 3) input.Fail(1, "network.columns (--columns) needs three columns, as in FROM,TO,DELAY");
  for (const auto& [header, below] : PossibleHeaders(top)) {
    const std::optional<Columns> columns = ChooseColumns(header, chosen.cells);
    if (!columns || IsNumeric(header.cells[*(*columns)[Field::kDelay]])) continue;
    if (header.Filled() >= std::min(top.width, top.rows[below].Filled()))
      return OpenAt(top, below, *columns, &header, input);
  }
  // A row that ends in a word looks like a heading, so the first with a delay may be among those.
  const auto numbered = ChooseColumns({.cells = std::vector<std::string>(top.width, "?")}, chosen.cells);
  for (size_t i = 0; numbered && i < top.rows.size(); ++i) {
    if (top.rows[i].cells.size() < top.width || !IsNumeric(top.rows[i].cells[*(*numbered)[Field::kDelay]])) continue;
    return OpenAt(top, std::min(top.headings, i), *numbered, nullptr, input);
  }
  const TableRow& header = top.heading() != nullptr ? *top.heading() : top.rows[0];
  input.Fail(header.line, "the three columns {} are not among {}; correct network.columns (--columns)",
             Quoted(input.options.columns), Quoted(JoinedCells(header)));
}

}  // namespace

NetworkTable OpenNetworkTable(NetworkInput& input) {
  using enum NetworkFormat;
  TableTop top = ReadTop(input);
  if (!input.options.columns.empty()) return OpenChosenColumns(top, input);
  const std::optional<NetworkFormat> format = input.options.format == kMeasurements ? kEdgeList : input.options.format;
  const bool has_label_column = format.value_or(kMatrix) == kMatrix && PutLabelsFirst(top.reader, top.rows);
  if (has_label_column || format == kMatrix) return {{kMatrix}, top.reader};
  for (const auto& [header, below] : PossibleHeaders(top)) {
    const std::optional<Columns> columns =
        ReadHeader(header, Rows(top.rows).subspan(below), top.reader.separator(), input);
    if (columns && (!format || format == columns->format)) return OpenAt(top, below, *columns, &header, input);
  }
  if (!format && IsTriangle(top.rows)) return {{kMatrix}, top.reader};
  if (top.body().empty() || top.headings > kSampledRows / 2) RefuseUnknownFormat(top.rows[0].line, input);
  return OpenAt(top, top.headings, InferColumns(top, input), nullptr, input);
}

bool NetworkTable::Next() {
  if (!reader.Next(row)) {
    numbers.RefuseAmbiguity();
    return false;
  }
  // Other rows are errors, because we cannot know which cell a short row lacks, or which cell of a long row was split.
  const bool is_short = row.cells.size() < columns.count;
  if (!is_short && row.Filled() <= columns.count) return true;
  reader.Fail(row.line, "the row ends at column {} and the table at {}; {}", is_short ? row.cells.size() : row.Filled(),
              columns.count,
              is_short ? "give every cell, with NaN for a missing number"
                       : "put quotes around a cell that holds the separator");
}

}  // namespace manyways
