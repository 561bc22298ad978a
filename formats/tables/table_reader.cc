#include "formats/tables/table_reader.h"

#include <csv.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <memory>

#include "base/text/ascii.h"

namespace manyways {
namespace {

constexpr size_t kMostComments = 100;
constexpr size_t kMostLinesInRow = 10;

// A line such as "#,A,B" is not a comment. Its # is the corner cell of a header.
bool IsComment(std::string_view line, char separator) {
  const bool is_corner = !IsBlank(separator) && line.size() > 1 && line[1] == separator;
  return line.starts_with('#') && !is_corner;
}

// What libcsv's callbacks fill.
struct RowInProgress {
  static void AddCell(void* text, size_t size, void* self) {
    auto& row = *static_cast<RowInProgress*>(self);
    if ((text == nullptr && row.merges_separators) || row.cells.size() > kMaxTableColumns) return;
    row.cells.emplace_back(TrimCell({static_cast<const char*>(text), size}));
  }
  static void End(int /*character*/, void* self) { static_cast<RowInProgress*>(self)->has_ended = true; }

  std::vector<std::string>& cells;
  bool merges_separators;
  bool has_ended = false;
};

bool StartsAsNumber(std::string_view cell) {
  const size_t start = cell.find_first_not_of("+-.");
  return start != std::string_view::npos && IsDigit(cell[start]);
}

// Whether a cell shows that the row was split at the wrong separator, as "12," and "5 20" do.
bool IsMissplit(std::string_view cell, char separator) {
  if (separator == ';') return false;
  if (cell.ends_with(',') || cell.starts_with(',')) return true;
  return StartsAsNumber(cell) && cell.find_first_of(" \t") != std::string_view::npos &&
         cell.find_first_not_of("0123456789+-.,eE \t") == std::string_view::npos;
}

// Counts the rows that split well. Those with a number count for far more than titles and headers.
size_t FitOf(TableReader table) {
  constexpr size_t kRows = 50;
  size_t fit = 0;
  TableRow row;
  try {
    for (size_t i = 0; i < kRows && table.Next(row); ++i) {
      const auto is_missplit = [&](const std::string& cell) { return IsMissplit(cell, table.separator()); };
      if (row.cells.size() < 2 || std::ranges::any_of(row.cells, is_missplit)) continue;
      fit += std::any_of(row.cells.begin() + 1, row.cells.end(), StartsAsNumber) ? 2 * kRows : 1;
    }
  } catch (const InputError&) {
    // This separator has met a quote or many cells. If it is chosen, its reader will report the error.
    ++fit;
  }
  return fit;
}

}  // namespace

size_t TableRow::Filled() const {
  size_t filled = cells.size();
  while (filled > 0 && cells[filled - 1].empty()) --filled;
  return filled;
}

std::string_view TrimCell(std::string_view cell) {
  constexpr std::string_view kNoBreakSpace = "\u00a0";
  for (cell = TrimBlanks(cell); cell.starts_with(kNoBreakSpace);) cell = TrimBlanks(cell.substr(kNoBreakSpace.size()));
  while (cell.ends_with(kNoBreakSpace)) cell = TrimBlanks(cell.substr(0, cell.size() - kNoBreakSpace.size()));
  return cell;
}

std::string JoinedCells(const TableRow& row) {
  return fmt::to_string(fmt::join(row.cells.begin(), row.cells.begin() + static_cast<ptrdiff_t>(row.Filled()), " "));
}

TableReader::TableReader(std::string_view text, std::string_view file, char separator)
    : InputFile(file), size_(text.size()), rest_(text), separator_(separator), progress_(name(), "reading") {}

bool TableReader::Next(TableRow& row) {
  while (!rest_.empty()) {
    progress_.Update(size_ - rest_.size(), size_);
    const std::string_view line = TakeFirstLine(rest_);
    ++line_;
    if (const std::string_view trimmed = TrimBlanks(line); IsComment(trimmed, separator_)) {
      if (comments_.size() < kMostComments) comments_.push_back({line_, {std::string(trimmed.substr(1))}});
      continue;
    }
    Split(line, row);
    if (row.line >= picked_.first) {
      const TableRow all = std::exchange(row, {row.line, {}});
      for (const size_t column : picked_.second) row.cells.emplace_back(all[column]);
    }
    if (row.Filled() > 0) return true;
  }
  return false;
}

std::vector<TableRow> TableReader::Take(size_t count) {
  std::vector<TableRow> rows;
  for (TableRow row; rows.size() < count && Next(row);) rows.push_back(row);
  return rows;
}

void TableReader::Split(std::string_view line, TableRow& row) {
  row.line = line_;
  row.cells.clear();
  RowInProgress filled{.cells = row.cells, .merges_separators = separator_ == kBlanks};
  csv_parser parser;
  csv_init(&parser, CSV_EMPTY_IS_NULL | CSV_REPALL_NL);
  const std::unique_ptr<csv_parser, decltype(&csv_free)> owner(&parser, csv_free);
  csv_set_delim(&parser, separator_);
  csv_set_blk_size(&parser, line.size() + 1);
  for (size_t quotes = 0;; line = TakeFirstLine(rest_), ++line_) {
    std::string bytes(line);
    if (!bytes.ends_with('\n')) bytes += '\n';
    if (separator_ == kBlanks) std::ranges::replace(bytes, '\t', ' ');
    csv_parse(&parser, bytes.data(), bytes.size(), RowInProgress::AddCell, RowInProgress::End, &filled);
    // To libcsv, the cell of a title such as `"Ping" survey` has not ended, though its quotes are closed.
    quotes += std::ranges::count(line, '"');
    if (filled.has_ended || quotes % 2 == 0) break;
    if (rest_.empty() || line_ - row.line == kMostLinesInRow)
      Fail(row.line, "a quote is not closed; close or remove it");
  }
  csv_fini(&parser, RowInProgress::AddCell, RowInProgress::End, &filled);
  if (row.cells.size() <= kMaxTableColumns) return;
  Fail(row.line, "the row has more than {} cells, the limit for a table", kMaxTableColumns);
}

TableReader OpenTable(std::string_view text, std::string_view file) {
  constexpr std::array kSeparators = {';', '\t', ',', TableReader::kBlanks};
  std::array<size_t, kSeparators.size()> fits;
  std::ranges::transform(kSeparators, fits.begin(), [&](char separator) { return FitOf({text, file, separator}); });
  // Blanks also split names and titles, so they must fit much better to win.
  const auto fits_well = [best = std::ranges::max(fits)](size_t fit) { return 2 * fit > best || fit == best; };
  return {text, file, kSeparators[std::ranges::find_if(fits, fits_well) - fits.begin()]};
}

}  // namespace manyways
