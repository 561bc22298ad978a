#include "formats/networks/table_layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/printable.h"
#include "formats/networks/delay_reader.h"
#include "formats/networks/label_column.h"
#include "formats/networks/table_header.h"
#include "formats/networks/table_shape.h"
#include "formats/networks/triangle.h"
#include "formats/tables/number_cells.h"

namespace manyways {
namespace {

using Rows = std::span<const TableRow>;

// The number of rows used for detection. Titles and the header must be within the first half of them.
constexpr size_t kSampledRows = 40;

std::vector<TableRow> TopRows(TableReader& table) {
  std::vector<TableRow> top;
  for (TableRow row; top.size() < kSampledRows && table.Next(row);) top.push_back(row);
  return top;
}

TableReader After(TableReader table, size_t rows) {
  for (TableRow row; rows > 0; --rows) table.Next(row);
  return table;
}

bool IsNumeric(const std::string& cell) { return !cell.empty() && !IsLabel(cell); }

bool AreMostlyLinks(TableReader table) {
  const std::vector<TableRow> rows = TopRows(table);
  const auto is_link = [](const TableRow& row) {
    const auto touches_comma = [](const std::string& cell) { return cell.starts_with(',') || cell.ends_with(','); };
    return row.cells.size() == 3 && IsNumeric(row.cells[2]) && std::ranges::none_of(row.cells, touches_comma);
  };
  return 2 * std::ranges::count_if(rows, is_link) > std::ssize(rows);
}

bool NamesFields(const TableRow& row) {
  return std::ranges::count_if(row.cells, [](const std::string& cell) { return ParseFieldName(cell).has_value(); }) > 1;
}

// Chooses between commas and blanks as the separator. Rocketfuel's files use blanks, but their names contain commas, as
// in "Perth,+Australia", and so may their delays after a spreadsheet has saved them. On the other hand, "Router
// 1,Router 2,5" also splits into three parts at blanks. So commas are preferred whenever they yield a sensible table.
TableReader OpenNetworkTable(std::string_view text, std::string_view file) {
  TableReader table = OpenTable(text, file);
  if (table.separator() != ',' || text.find('"') != std::string_view::npos || AreMostlyLinks(table)) return table;
  if (TableReader sample = table; std::ranges::any_of(TopRows(sample), NamesFields)) return table;
  TableReader by_blanks(text, file, TableReader::kBlanks);
  return AreMostlyLinks(by_blanks) ? by_blanks : table;
}

// Returns the most common number of cells among the rows that contain a number, not counting trailing cells that are
// empty in all of those rows. A tie goes to the later row, because titles come first.
size_t UsualWidth(Rows rows) {
  std::vector<const TableRow*> voters;
  for (const TableRow& row : rows) {
    if (std::ranges::any_of(row.cells, IsNumeric)) voters.push_back(&row);
  }
  size_t cells = 0;
  ptrdiff_t most = 0;
  for (const TableRow* row : voters) {
    const ptrdiff_t votes =
        std::ranges::count(voters, row->cells.size(), [](auto* other) { return other->cells.size(); });
    if (votes < most) continue;
    most = votes;
    cells = row->cells.size();
  }
  size_t filled = 0;
  for (const TableRow* row : voters) {
    if (row->cells.size() == cells) filled = std::max(filled, row->Filled());
  }
  return filled;
}

bool IsTitleOrHeader(const TableRow& row, size_t width) {
  if (std::ranges::none_of(row.cells, IsNumeric)) return true;
  // A title such as "Survey of 2024" differs from a labelled data row in its width, or by ending in a word.
  const bool fits = row.cells.size() >= width && row.Filled() <= width;
  const bool has_mark = std::ranges::any_of(row.cells, [](const std::string& cell) { return Lowercase(cell) == "h"; });
  return IsWord(row.cells[0]) && !has_mark && (!fits || IsName(row.cells[row.Filled() - 1]));
}

bool IsMarkup(std::string_view text) {
  text = TrimBlanks(text);
  return text.starts_with('{') || text.starts_with("[{") || (text.starts_with('<') && text.ends_with('>'));
}

// The top of a table, and the ways in which it may show what the table is.
class TableTop {
 public:
  TableTop(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics)
      : options_(options),
        diagnostics_(diagnostics),
        table_(OpenNetworkTable(text, diagnostics.file())),
        sample_(table_),
        top_(TopRows(sample_)),
        width_(UsualWidth(top_)) {
    if (top_.empty()) diagnostics.Fail(1, "the file is empty; give a network, such as a square matrix of delays");
    headings_ = std::ranges::find_if_not(top_, [&](const TableRow& row) { return IsTitleOrHeader(row, width_); }) -
                top_.begin();
  }

  TableLayout Find() {
    const bool may_be_matrix = options_.columns.empty() && Suits(NetworkFormat::kMatrix);
    if (auto tidied = may_be_matrix ? WithLabelsFirst(table_, top_) : std::nullopt) {
      return {NetworkFormat::kMatrix, TableRows(*std::move(tidied), {})};
    }
    if (options_.format == NetworkFormat::kMatrix) return {NetworkFormat::kMatrix, TableRows(table_, {})};
    const std::vector<std::string> chosen = ChosenColumns();
    for (const auto& [header, below] : PossibleHeaders()) {
      std::optional<TableKind> kind;
      if (chosen.empty()) {
        kind = ReadHeader(header, Rows(top_).subspan(below), table_.separator(), diagnostics_);
      } else if (const auto columns = ChooseColumns(header, chosen);
                 columns && !IsNumeric(header.cells[*(*columns)[Field::kDelay]]) &&
                 header.Filled() >= std::min(width_, top_[below].Filled())) {
        kind = {NetworkFormat::kEdgeList, *columns};
      }
      if (kind && Suits(kind->format)) return Layout(*kind, below, &header);
    }
    if (!chosen.empty()) return ByNumbers(chosen);
    if (!options_.format && IsTriangle(top_)) return {NetworkFormat::kMatrix, TableRows(table_, {})};
    if (headings_ == top_.size() || headings_ > kSampledRows / 2) diagnostics_.Fail(top_[0].line, kUnknownFormat);

    const TableRow* heading = headings_ > 0 ? &top_[headings_ - 1] : nullptr;
    const Rows body = Rows(top_).subspan(headings_);
    const TableKind kind = options_.format
                               ? UsualColumns(*options_.format, body, width_, diagnostics_)
                               : InferTableFormat(heading, body, width_, After(table_, headings_), diagnostics_);
    if (kind.format == NetworkFormat::kMatrix) return {kind.format, TableRows(table_, {})};
    if (kind.format == NetworkFormat::kEdgeList && !options_.format && heading != nullptr &&
        heading->Filled() == kind.columns.count) {
      const std::optional<FieldName> name = ParseFieldName(heading->cells[2]);
      if (!name || (name->field != Field::kDelay && name->field != Field::kWeight)) {
        diagnostics_.Warn(heading->line,
                          "skipped, and the columns below taken for links; if they are, call them from, to and delay");
      }
    }
    return Layout(kind, headings_, nullptr);
  }

 private:
  bool Suits(NetworkFormat format) const {
    return options_.format.value_or(format) == format ||
           (options_.format == NetworkFormat::kMeasurements && format == NetworkFormat::kEdgeList);
  }

  std::vector<std::string> ChosenColumns() const {
    if (options_.columns.empty()) return {};
    TableRow names;
    TableReader(options_.columns, "network.columns", ',').Next(names);
    if (names.cells.size() != 3)
      diagnostics_.Fail(1, "network.columns (--columns) needs three columns, as in FROM,TO,DELAY");
    return names.cells;
  }

  // Returns each row that may be the header, with the index of the row below it. The lowest come first, because a title
  // may use the same words as the header. After them come the comments above the rows, such as "# from to delay".
  std::vector<std::pair<TableRow, size_t>> PossibleHeaders() const {
    std::vector<std::pair<TableRow, size_t>> headers;
    const size_t last = std::min(headings_ + 1, top_.size());
    for (size_t below = last; below-- > 1;) headers.emplace_back(top_[below - 1], below);
    for (size_t i = sample_.comments().size(); i-- > 0 && headings_ < top_.size();) {
      const auto& [line, comment] = sample_.comments()[i];
      std::string_view names = comment[0];
      names.remove_prefix(names.find(':') + 1);  // As in "# Columns: from to delay".
      if (line > top_[headings_].line || names.find('"') != std::string_view::npos ||
          names.size() > kMaxTableColumns / 2)
        continue;
      TableRow header;
      if (OpenTable(names, diagnostics_.file()).Next(header) && header.Filled() == width_)
        headers.emplace_back(TableRow{line, header.cells}, headings_);
    }
    return headers;
  }

  TableLayout ByNumbers(const std::vector<std::string>& chosen) const {
    const auto columns = ChooseColumns({.cells = std::vector<std::string>(width_, "?")}, chosen);
    const auto has_delay = [&](const TableRow& row) {
      return row.cells.size() >= width_ && IsNumeric(row.cells[*(*columns)[Field::kDelay]]);
    };
    // A row that ends in a word looks like a heading, so the first with a delay may be among those.
    if (const auto first = columns ? std::ranges::find_if(top_, has_delay) : top_.end(); first != top_.end()) {
      return Layout({NetworkFormat::kEdgeList, *columns}, std::min<size_t>(headings_, first - top_.begin()), nullptr);
    }
    const TableRow& header = top_[std::clamp<size_t>(headings_, 1, top_.size()) - 1];
    diagnostics_.Fail(header.line,
                      fmt::format("the three columns {} are not among {}; correct network.columns (--columns)",
                                  Quoted(options_.columns), Quoted(JoinedCells(header))));
  }

  // `below` is the index of the first row of data.
  TableLayout Layout(TableKind kind, size_t below, const TableRow* header) const {
    std::vector<Caption> captions;
    const std::optional<size_t> delay = kind.columns[Field::kDelay];
    for (const Rows rows : {Rows(top_).first(below), Rows(sample_.comments())}) {
      for (const TableRow& row : rows) {
        if (header == nullptr || row.line != header->line) captions.push_back({JoinedCells(row), row.line});
      }
    }
    const std::vector<TableRow> titles(top_.begin(),
                                       top_.begin() + static_cast<ptrdiff_t>(header == nullptr ? below : 0));
    if (!titles.empty() && titles.back().Filled() == kind.columns.count) header = &titles.back();
    if (header != nullptr && delay) captions.push_back({header->cells[*delay], header->line, true});
    if (kind.format != NetworkFormat::kPlaces)
      kind.columns.delay_notation = NotationOf(captions, options_, diagnostics_);
    return {kind.format, TableRows(After(table_, below), std::move(kind.columns), titles)};
  }

  const ReadOptions& options_;
  Diagnostics& diagnostics_;
  const TableReader table_;
  TableReader sample_;  // Positioned after `top_`.
  const std::vector<TableRow> top_;
  const size_t width_;
  size_t headings_;  // The number of titles and headers at the start of `top_`.
};

}  // namespace

TableLayout FindTableLayout(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics) {
  if (IsMarkup(text)) diagnostics.Fail(1, kUnknownFormat);
  return TableTop(text, options, diagnostics).Find();
}

}  // namespace manyways
