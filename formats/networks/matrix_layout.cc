#include "formats/networks/matrix_layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <utility>

#include "base/text/ascii.h"
#include "formats/networks/delay_reader.h"
#include "formats/networks/site_labels.h"
#include "formats/networks/triangle.h"

namespace manyways {
namespace {

// Titles and the header must be within this many rows of the top. Only these rows are stored in full.
constexpr size_t kTopRows = 20;

using Body = std::span<const RowOutline>;

struct TableOutline {
  std::vector<TableRow> top;
  std::vector<RowOutline> rows;
};

[[noreturn]] void RefuseSize(const TableReader& table, size_t line, size_t max_sites) {
  table.Fail(line, fmt::format("the matrix has more than {} sites, the limit; use a sample of them", max_sites));
}

TableOutline Outline(TableReader& table, size_t max_sites) {
  TableOutline outline;
  for (TableRow row; table.Next(row);) {
    if (row.Filled() > max_sites + 1 || outline.rows.size() == max_sites + kTopRows) {
      RefuseSize(table, row.line, max_sites);
    }
    if (outline.top.size() < kTopRows) outline.top.push_back(row);
    outline.rows.emplace_back(row);
  }
  return outline;
}

// Returns the most common number of cells in a row. Rows with another width are ragged.
size_t CommonestWidth(Body body) {
  std::map<size_t, size_t> rows_of_width;
  for (const RowOutline& row : body) ++rows_of_width[row.cells];
  const auto rarer = [](const auto& a, const auto& b) { return a.second < b.second; };
  return std::max_element(rows_of_width.rbegin(), rows_of_width.rend(), rarer)->first;
}

// Returns whether the row is a title or a header of words. A row of numbers with a typo in it is neither.
bool IsHeading(const TableRow& row, size_t width, bool below_header) {
  const auto after_first = std::span(row.cells).subspan(1);
  const auto words = std::ranges::count_if(after_first, IsName);
  const auto numbers = std::ssize(after_first) - words - std::ranges::count_if(after_first, IsMissing);
  const bool starts_with_word = IsName(row.cells[0]);
  const bool mostly_words = words > 0 && words >= numbers;
  if (below_header) return mostly_words && numbers == 0;
  // A title such as "Latencies 2024" differs from a labelled row only by its width.
  if (row.cells.size() != width) return mostly_words || starts_with_word;
  return (mostly_words && (starts_with_word || row.cells[0].empty())) || (starts_with_word && row.Filled() == 1);
}

size_t CountHeadings(const TableOutline& outline) {
  const size_t width = CommonestWidth(outline.rows);
  size_t count = 0;
  for (bool below_header = false; count < outline.top.size(); ++count) {
    const TableRow& row = outline.top[count];
    if (!IsHeading(row, width, below_header)) break;
    const size_t rows_below = outline.rows.size() - count - 1;
    below_header = row.Filled() > 1 && (row.Filled() == rows_below || row.Filled() == rows_below + 1);
  }
  return count;
}

// Counts the rows whose first cell matches one of the header's cells.
size_t CountNamedRows(const TableRow& header, Body body) {
  std::set<std::string> names;
  for (const std::string& cell : header.cells) names.insert(Lowercase(cell));
  names.erase("");
  return std::ranges::count_if(body, [&](const RowOutline& row) { return names.erase(Lowercase(row.first.text)) > 0; });
}

bool CountsUp(const TableRow& row) {
  size_t number = row.cells[0] == "1" ? 1 : 0;
  return std::all_of(
      row.cells.begin(), row.cells.begin() + static_cast<ptrdiff_t>(row.Filled()),
      [&](const std::string& cell) { return cell.substr(0, cell.find(".0")) == std::to_string(number++); });
}

// Returns whether `rows[0]`, which has no words except perhaps in its first cell, is a header of numeric column labels.
bool IsHeaderOfNumbers(std::span<const TableRow> rows, Body below, const TableReader& table) {
  const TableRow& row = rows[0];
  if (rows.size() < 2) return false;
  const bool has_corner = row.Filled() == below.size() + 1;
  const size_t named_rows = CountNamedRows(row, below);
  // Unless the row labels repeat the header's numbers, the word is a typo in the matrix's first entry.
  if (IsName(row.cells[0])) return has_corner && 2 * named_rows > below.size();

  const bool names_every_row = named_rows == below.size();
  const auto is_whole = [](const std::string& cell) { return std::ranges::all_of(cell, IsDigit); };
  const bool whole_numbers = std::ranges::all_of(row.cells, is_whole);
  if (!row.cells[0].empty()) {
    if (row.Filled() != below.size()) return false;
    // pandas numbers the columns even when it writes no index, and then there is a row too many for a square.
    if (CommonestWidth(below) == row.cells.size())
      return CountsUp(row) || (whole_numbers && below.back().ends_with_zero);
    return names_every_row && CommonestWidth(below) > row.cells.size();
  }

  // An empty first cell may be the corner of a header, or a missing first entry of the diagonal. Whole numbers suggest
  // a header, and a second missing entry on the diagonal suggests a row of delays. If these signs agree, they decide. A
  // symmetric matrix can show both signs or neither.
  if (!has_corner) return false;
  const bool empty_diagonal = rows[1].cells.size() > 1 && IsMissing(rows[1].cells[1]);
  if (whole_numbers && !empty_diagonal) return true;
  if (!names_every_row || (empty_diagonal && !whole_numbers)) return false;
  table.Fail(row.line, "this row may be labels or delays; write a word in its first cell for labels, or 0 for delays");
}

bool HasRowLabels(const TableRow* header, Body body) {
  const size_t words = std::ranges::count_if(body, [](const RowOutline& row) { return IsName(row.first.text); });
  const size_t missing = std::ranges::count_if(body, [](const RowOutline& row) { return IsMissing(row.first.text); });
  if (words > 1 ? 2 * words > body.size() - missing : 2 * words > body.size()) return true;
  // Numbers in the first column are labels if the header has a corner cell above them, or repeats them.
  if (header == nullptr || CommonestWidth(body) <= body.size()) return false;
  const bool has_corner =
      header->Filled() == body.size() + 1 && (header->cells[0].empty() || !IsName(header->cells[1]));
  return has_corner || CountNamedRows(*header, body) == body.size();
}

// `columns` is the number of entries that each row should have.
void CheckShape(Body body, size_t columns, size_t label_cells, const TableReader& table) {
  const size_t usual = CommonestWidth(body);
  // Empty cells at the end of every row are padding, unless the matrix needs them.
  const size_t filled = std::ranges::max(body, {}, &RowOutline::filled).filled;
  const size_t width = std::min(usual, std::max(filled, columns + label_cells));
  for (const RowOutline& row : body) {
    if (row.cells == usual || row.filled == width) continue;
    table.Fail(
        row.first.line,
        fmt::format("the row ends at column {} and others at {}; give each row one entry per site", row.cells, usual));
  }
  if (width != columns + label_cells) {
    table.Fail(
        body.back().first.line,
        fmt::format("the matrix is {} by {}, not square; give each site one row and one column, or label them all",
                    body.size(), width - label_cells));
  }
}

// Returns the header's labels, or none if `heading` is only a title.
std::vector<SiteLabel> ColumnLabels(const TableRow& heading, Body body, bool row_labels, const TableReader& table) {
  const size_t filled = heading.Filled();
  const size_t named_rows = row_labels ? CountNamedRows(heading, body) : 0;
  // Blanks split a title into words, which may be as many as the sites.
  const auto is_statement = [&](const std::string& cell) {
    return std::ranges::any_of(WordsOf(cell), [](const std::string& word) {
      return IsDelayWord(word) || IsAmong(word, {"unit", "units"}) || (word.size() > 3 && ParseTimeUnit(word));
    });
  };
  if (named_rows == 0 && table.separator() == TableReader::kBlanks && std::ranges::any_of(heading.cells, is_statement))
    return {};
  // With labels on both sides, the matrix need not be square.
  const size_t entries = std::ranges::max(body, {}, &RowOutline::filled).filled - 1;
  const bool starts_with_site = CountNamedRows({.cells = {heading.cells[0]}}, body) > 0;
  const bool is_narrow =
      CommonestWidth(body) <= body.size() || (filled == entries + 1 && filled <= body.size() && !starts_with_site);
  const bool is_rectangle = row_labels && (entries > body.size() || is_narrow);
  const size_t columns = is_rectangle ? entries : body.size();
  const bool has_corner = filled == columns + 1 && (row_labels || heading.cells[0].empty());
  if (!has_corner && filled != columns) {
    // If the row names several of the sites, it is a broken header. Skipping it would mean guessing the columns' order.
    if (named_rows < 2) return {};
    table.Fail(heading.line, fmt::format("the header has {} cells for {} sites; label every column", filled, columns));
  }
  std::vector<SiteLabel> labels;
  for (size_t i = has_corner ? 1 : 0; i < filled; ++i) labels.push_back({heading.cells[i], heading.line});
  return labels;
}

MatrixLayout FindRectangle(const TableOutline& outline, const TableReader& table, Diagnostics& diagnostics) {
  size_t skipped = outline.rows.empty() ? 0 : CountHeadings(outline);
  if (skipped == outline.rows.size()) {
    table.Fail(outline.rows.empty() ? 1 : outline.rows.back().first.line,
               "there are no rows of numbers; give a square matrix of delays");
  }
  if (IsHeaderOfNumbers(std::span(outline.top).subspan(skipped), Body(outline.rows).subspan(skipped + 1), table)) {
    ++skipped;
  }
  const Body body = Body(outline.rows).subspan(skipped);
  const TableRow* heading = skipped > 0 ? &outline.top[skipped - 1] : nullptr;
  const bool row_labels = HasRowLabels(heading, body);
  std::vector<SiteLabel> columns =
      heading != nullptr ? ColumnLabels(*heading, body, row_labels, table) : std::vector<SiteLabel>();

  MatrixLayout layout;
  layout.skipped_rows = skipped;
  layout.skipped_columns = row_labels ? 1 : 0;
  layout.column_labels = columns.size();
  CheckShape(body, columns.empty() ? body.size() : columns.size(), layout.skipped_columns, table);
  if (const size_t filled = heading != nullptr ? heading->Filled() : 0;
      columns.empty() && filled > 1 && (filled + 1 == body.size() || filled == body.size() + 1)) {
    diagnostics.Warn(heading->line,
                     fmt::format("taken for a title; a header would need one label for each of {} sites", body.size()));
  }

  std::vector<SiteLabel> rows = row_labels ? std::vector<SiteLabel>() : columns;
  for (size_t i = rows.size(); i < body.size(); ++i)
    rows.push_back(row_labels ? body[i].first : SiteLabel{std::to_string(i), 0});
  if (columns.empty()) columns = rows;
  MatchedLabels matched = MatchLabels(rows, columns, rows.size() != columns.size(), table);
  for (const size_t site : matched.site_of_row)
    layout.rows.push_back({.site = site, .first_site = 0, .entries = columns.size()});
  layout.labels = std::move(matched.labels);
  if (rows.size() != columns.size()) {
    diagnostics.Warn(heading->line, fmt::format("the matrix is {} by {}, and its labels name {} sites", rows.size(),
                                                columns.size(), layout.labels.size()));
  }
  return layout;
}

}  // namespace

MatrixLayout FindMatrixLayout(TableReader table, size_t max_sites, Diagnostics& diagnostics) {
  const TableOutline outline = Outline(table, max_sites);
  std::optional<MatrixLayout> triangle = FindTriangle(outline.top, outline.rows, table);
  MatrixLayout layout = triangle ? *std::move(triangle) : FindRectangle(outline, table, diagnostics);
  for (const TableRow& comment : table.comments()) layout.captions.push_back({comment.cells[0], comment.line});
  for (size_t i = 0; i < layout.skipped_rows; ++i) {
    const TableRow& row = outline.top[i];
    if (i + 1 < layout.skipped_rows || layout.column_labels == 0) {
      layout.captions.push_back({JoinedCells(row), row.line});
    } else if (row.Filled() > layout.column_labels) {
      layout.captions.push_back({row.cells[0], row.line, true});
    }
  }
  return layout;
}

}  // namespace manyways
