#include "formats/networks/matrix_layout.h"

#include <algorithm>
#include <map>
#include <set>

#include "base/text/ascii.h"
#include "base/text/suggestion.h"
#include "formats/networks/field_values.h"

namespace manyways {
namespace {

using Body = std::span<const RowOutline>;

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
  const bool starts_with_word = IsName(row[0]);
  const bool mostly_words = words > 0 && words >= numbers;
  if (below_header) return mostly_words && numbers == 0;
  // A title such as "Latencies 2024" differs from a labelled row only by its width.
  if (row.cells.size() != width) return mostly_words || starts_with_word;
  return (mostly_words && (starts_with_word || row[0].empty())) || (starts_with_word && row.Filled() == 1);
}

size_t CountHeadings(std::span<const TableRow> top, Body rows) {
  size_t count = 0;
  for (bool below_header = false; count < top.size(); ++count) {
    const TableRow& row = top[count];
    if (!IsHeading(row, CommonestWidth(rows), below_header)) break;
    const size_t rows_below = rows.size() - count - 1;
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
  const size_t first = row[0] == "1" ? 1 : 0;
  for (size_t i = 0; i < row.Filled(); ++i) {
    if (row[i].substr(0, row[i].find(".0")) != std::to_string(first + i)) return false;
  }
  return true;
}

// Returns whether `rows[0]`, which has no words except perhaps in its first cell, is a header of numeric column labels.
bool IsHeaderOfNumbers(std::span<const TableRow> rows, Body below, const InputFile& file) {
  const TableRow& row = rows[0];
  if (rows.size() < 2) return false;
  const bool has_corner = row.Filled() == below.size() + 1;
  const size_t named_rows = CountNamedRows(row, below);
  // Unless the row labels repeat the header's numbers, the word is a typo in the matrix's first entry.
  if (IsName(row[0])) return has_corner && 2 * named_rows > below.size();

  const bool names_every_row = named_rows == below.size();
  const auto is_whole = [](const std::string& cell) { return std::ranges::all_of(cell, IsDigit); };
  const bool whole_numbers = std::ranges::all_of(row.cells, is_whole);
  if (!row[0].empty()) {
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
  const bool empty_diagonal = rows[1].cells.size() > 1 && IsMissing(rows[1][1]);
  if (whole_numbers && !empty_diagonal) return true;
  if (!names_every_row || (empty_diagonal && !whole_numbers)) return false;
  file.Fail(row.line, "this row may be labels or delays; write a word in its first cell for labels, or 0 for delays");
}

bool HasRowLabels(const TableRow* header, Body body) {
  const size_t words = std::ranges::count_if(body, [](const RowOutline& row) { return IsName(row.first.text); });
  const size_t missing = std::ranges::count_if(body, [](const RowOutline& row) { return IsMissing(row.first.text); });
  if (words > 1 ? 2 * words > body.size() - missing : 2 * words > body.size()) return true;
  // Numbers in the first column are labels if the header has a corner cell above them, or repeats them.
  if (header == nullptr || CommonestWidth(body) <= body.size()) return false;
  const bool has_corner = header->Filled() == body.size() + 1 && ((*header)[0].empty() || !IsName((*header)[1]));
  return has_corner || CountNamedRows(*header, body) == body.size();
}

// `columns` is the number of entries that each row should have.
void CheckShape(Body body, size_t columns, size_t label_cells, const InputFile& file) {
  const size_t usual = CommonestWidth(body);
  // Empty cells at the end of every row are padding, unless the matrix needs them.
  const size_t filled = std::ranges::max(body, {}, &RowOutline::filled).filled;
  const size_t width = std::min(usual, std::max(filled, columns + label_cells));
  for (const RowOutline& row : body) {
    if (row.cells == usual || row.filled == width) continue;
    file.Fail(row.first.line, "the row ends at column {} and others at {}; give each row one entry per site", row.cells,
              usual);
  }
  if (width != columns + label_cells) {
    file.Fail(body.back().first.line,
              "the matrix is {} by {}, not square; give each site one row and one column, or label them all",
              body.size(), width - label_cells);
  }
}

// Returns the header's labels, or none if `heading` is only a title.
std::vector<SiteLabel> ColumnLabels(const TableRow& heading, Body body, bool row_labels, char separator,
                                    const InputFile& file) {
  const size_t filled = heading.Filled();
  const size_t named_rows = row_labels ? CountNamedRows(heading, body) : 0;
  // Blanks split a title into words, which may be as many as the sites.
  const auto is_statement = [&](const std::string& cell) {
    return std::ranges::any_of(WordsOf(cell), [](const std::string& word) {
      return IsDelayWord(word) || IsAmong(word, {"unit", "units"}) || (word.size() > 3 && ParseDelayUnit(word));
    });
  };
  if (named_rows == 0 && separator == TableReader::kBlanks && std::ranges::any_of(heading.cells, is_statement))
    return {};
  // With labels on both sides, the matrix need not be square.
  const size_t entries = std::ranges::max(body, {}, &RowOutline::filled).filled - 1;
  const bool starts_with_site = CountNamedRows({.cells = {heading.cells[0]}}, body) > 0;
  const bool is_narrow =
      CommonestWidth(body) <= body.size() || (filled == entries + 1 && filled <= body.size() && !starts_with_site);
  const bool is_rectangle = row_labels && (entries > body.size() || is_narrow);
  const size_t columns = is_rectangle ? entries : body.size();
  const bool has_corner = filled == columns + 1 && (row_labels || heading[0].empty());
  if (!has_corner && filled != columns) {
    // If the row names several of the sites, it is a broken header. Skipping it would mean guessing the columns' order.
    if (named_rows < 2) return {};
    file.Fail(heading.line, "the header has {} cells for {} sites; label every column", filled, columns);
  }
  std::vector<SiteLabel> labels;
  for (size_t i = has_corner ? 1 : 0; i < filled; ++i) labels.push_back({heading.cells[i], heading.line});
  return labels;
}

[[noreturn]] void RefuseRepeated(const SiteLabel& label, const InputFile& file) {
  file.Fail(label.line, "the label {} is used twice; give each site its own", Quoted(label.text));
}

void CheckLabels(std::span<const SiteLabel> labels, const InputFile& file) {
  std::set<std::string_view> seen;
  for (const SiteLabel& label : labels) {
    if (label.text.empty()) file.Fail(label.line, "a label is empty; label every site or none");
    if (!seen.insert(label.text).second) RefuseRepeated(label, file);
  }
}

}  // namespace

RowOutline::RowOutline(const TableRow& row)
    : first{row.cells[0], row.line},
      cells(row.cells.size()),
      filled(row.Filled()),
      ends_with_zero(IsZeroOrMissing(row.cells[filled - 1])) {}

void MatrixLayout::MatchLabels(std::span<const SiteLabel> row_labels, std::span<const SiteLabel> columns,
                               bool may_add_sites, const InputFile& file) {
  CheckLabels(columns, file);
  CheckLabels(row_labels, file);
  std::multimap<std::string, size_t> columns_named;  // By their labels in lower case.
  for (const SiteLabel& column : columns) {
    columns_named.emplace(Lowercase(column.text), labels.size());
    labels.push_back(column.text);
  }
  std::set<size_t> taken;
  for (const SiteLabel& row : row_labels) {
    const std::string lower = Lowercase(row.text);
    size_t site = labels.size();
    for (auto [entry, end] = columns_named.equal_range(lower); entry != end; ++entry) {
      if (columns[entry->second].text == row.text || columns_named.count(lower) == 1) site = entry->second;
    }
    if (site < labels.size()) {
      labels[site] = row.text;
    } else if (IsAmong(lower, {"total", "totals", "sum", "all", "average", "avg", "mean", "median", "min", "max"})) {
      file.Fail(row.line, "the row {} looks like a summary of the others; remove it", Quoted(row.text));
    } else if (may_add_sites) {
      labels.push_back(row.text);
    } else {
      const std::string suggestion = DidYouMean(row.text, labels);
      file.Fail(row.line, "the row {} has no column in the header on line {}{}", Quoted(row.text), columns[0].line,
                suggestion.empty() ? "; give rows and columns the same labels" : suggestion);
    }
    if (!taken.insert(site).second) RefuseRepeated(row, file);
    rows.push_back({.site = site, .first_site = 0, .entries = columns.size()});
  }
}

MatrixLayout FindRectangle(std::span<const TableRow> top, Body rows, char separator, NetworkInput& input) {
  size_t skipped = CountHeadings(top, rows);
  if (skipped == rows.size()) {
    input.Fail(rows.empty() ? 1 : rows.back().first.line,
               "there are no rows of numbers; give a square matrix of delays");
  }
  if (IsHeaderOfNumbers(top.subspan(skipped), rows.subspan(skipped + 1), input)) ++skipped;
  const Body body = rows.subspan(skipped);
  const TableRow* heading = skipped > 0 ? &top[skipped - 1] : nullptr;
  const bool has_labels = HasRowLabels(heading, body);
  std::vector<SiteLabel> columns;
  if (heading != nullptr) columns = ColumnLabels(*heading, body, has_labels, separator, input);

  MatrixLayout layout{
      .skipped_rows = skipped, .skipped_columns = has_labels ? 1U : 0U, .column_labels = columns.size()};
  CheckShape(body, columns.empty() ? body.size() : columns.size(), layout.skipped_columns, input);
  if (const size_t filled = heading != nullptr ? heading->Filled() : 0;
      columns.empty() && filled > 1 && (filled + 1 == body.size() || filled == body.size() + 1)) {
    input.Warn(heading->line,
               fmt::format("taken for a title; a header would need one label for each of {} sites", body.size()));
  }

  std::vector<SiteLabel> names = has_labels ? std::vector<SiteLabel>() : columns;
  for (size_t i = names.size(); i < body.size(); ++i)
    names.push_back(has_labels ? body[i].first : SiteLabel{std::to_string(i), 0});
  if (columns.empty()) columns = names;
  layout.MatchLabels(names, columns, names.size() != columns.size(), input);
  if (names.size() != columns.size()) {
    input.Warn(heading->line, fmt::format("the matrix is {} by {}, and its labels name {} sites", names.size(),
                                          columns.size(), layout.labels.size()));
  }
  return layout;
}

}  // namespace manyways
