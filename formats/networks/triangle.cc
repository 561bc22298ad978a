#include "formats/networks/triangle.h"

#include <algorithm>
#include <string>
#include <vector>

#include "base/text/ascii.h"
#include "formats/networks/field_values.h"

namespace manyways {
namespace {

constexpr size_t kFewestRows = 3;

// Returns the index of the triangle's first row, if there is one.
std::optional<size_t> FindStart(std::span<const TableRow> top, std::span<const RowOutline> rows) {
  // A row with nothing but empty cells past its label is padded, and the square's reader takes that.
  if (rows.size() < kFewestRows || rows.back().cells == rows[rows.size() - 2].cells) return std::nullopt;
  const size_t step = rows.back().filled - rows[rows.size() - 2].filled;
  if (step != 1 && step + 1 != 0) return std::nullopt;
  size_t start = rows.size() - 1;
  while (start > 0 && rows[start].filled - rows[start - 1].filled == step) --start;
  const auto is_heading = [&](const TableRow& row) {
    // A lone word is a title, unless it labels a row that has no entry below the diagonal.
    if (row.Filled() == 1 && IsName(row.cells[0]))
      return !IsLabel(rows.back().first.text) || rows.back().ends_with_zero;
    return row.cells[0].empty() || std::any_of(row.cells.begin() + 1, row.cells.end(), IsName);
  };
  while (start < top.size() && is_heading(top[start])) ++start;
  const bool is_whole =
      start < top.size() && rows.size() - start >= kFewestRows && std::min(rows[start].filled, rows.back().filled) <= 2;
  return is_whole ? std::optional(start) : std::nullopt;
}

}  // namespace

bool IsTriangle(std::span<const TableRow> top) {
  std::vector<RowOutline> rows(top.begin(), top.end());
  // The top of a large upper triangle is continued down to its tip.
  while (rows.size() > kFewestRows && rows.back().filled > 2 &&
         rows.back().filled + 1 == rows[rows.size() - 2].filled &&
         rows.back().filled + 2 == rows[rows.size() - 3].filled) {
    rows.push_back(rows.back());
    rows.back().cells = --rows.back().filled;
  }
  return FindStart(top, rows).has_value();
}

std::optional<MatrixLayout> FindTriangle(std::span<const TableRow> top, std::span<const RowOutline> rows,
                                         const InputFile& file) {
  const std::optional<size_t> start = FindStart(top, rows);
  if (!start) return std::nullopt;
  const std::span<const RowOutline> body = rows.subspan(*start);
  const bool is_lower = body[0].filled < body[1].filled;
  const TableRow* header = *start > 0 ? &top[*start - 1] : nullptr;
  const bool has_labels = IsLabel(body[1].first.text) || (header != nullptr && header->cells[0].empty() &&
                                                          std::min(body[0].filled, body.back().filled) == 2);
  const size_t skipped = has_labels ? 1 : 0;
  const size_t longest = std::max(body[0].filled, body.back().filled) - skipped;

  std::vector<SiteLabel> columns;
  if (header != nullptr && header->Filled() >= longest && header->Filled() <= longest + 1 + skipped &&
      StatementsIn({JoinedCells({.cells = {header->cells.begin() + 1, header->cells.end()}}), 0}).empty()) {
    const bool labels_first_row = Lowercase(header->cells[0]) == Lowercase(body[0].first.text);
    const bool has_corner = header->cells[0].empty() || (has_labels && header->Filled() > longest && !labels_first_row);
    for (size_t i = has_corner ? 1 : 0; i < header->Filled(); ++i) columns.push_back({header->cells[i], header->line});
    if (columns.size() < longest) file.Fail(header->line, "the header is shorter than a row; label every column");
  }
  const auto has_zero_diagonal = [&](const RowOutline& row) {
    return is_lower ? row.ends_with_zero : IsZeroOrMissing(row.first.text);
  };
  if (!has_labels && columns.empty() && !std::ranges::all_of(body, has_zero_diagonal)) {
    file.Fail(body[0].first.line,
              "the triangle may be with or without its diagonal; label its sites, or write zeros there");
  }

  MatrixLayout layout;
  layout.skipped_rows = *start;
  layout.skipped_columns = skipped;
  std::vector<SiteLabel> names;
  for (size_t i = 0; i < body.size(); ++i) {
    const size_t column = is_lower && columns.size() > body.size() ? i + 1 : i;
    names.push_back(has_labels ? body[i].first : columns.empty() ? SiteLabel{std::to_string(i), 0} : columns[column]);
  }
  if (columns.empty()) columns = names;
  layout.MatchLabels(names, columns, true, file);
  for (size_t i = 0; i < body.size(); ++i) {
    const size_t site = layout.rows[i].site;
    const size_t entries = body[i].filled - skipped;
    const size_t edge = is_lower ? entries : columns.size() - entries;
    if (entries > columns.size() ||
        (site < columns.size() ? edge != site && edge != site + 1 : entries != columns.size())) {
      file.Fail(body[i].first.line,
                "the row {} does not end at the diagonal; give a triangle's rows and columns the same labels, in the "
                "same order",
                Quoted(names[i].text));
    }
    layout.rows[i] = {.site = site, .first_site = is_lower ? 0 : edge, .entries = entries};
  }
  if (header != nullptr && columns[0].line == header->line) layout.column_labels = columns.size();
  return layout;
}

}  // namespace manyways
