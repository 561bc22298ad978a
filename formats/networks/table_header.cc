#include <algorithm>
#include <initializer_list>
#include <map>
#include <utility>

#include "formats/networks/field_values.h"
#include "formats/networks/table_layout.h"

namespace manyways {
namespace {

using enum Field;

constexpr std::string_view kOrChoose = ", or set network.columns (--columns=FROM,TO,DELAY)";

// The names of a table's columns, from which those of one format are chosen.
class Header {
 public:
  explicit Header(const TableRow& row) : row_(row), columns_{NetworkFormat::kEdgeList, row.Filled()} {
    for (size_t i = 0; i < columns_.count; ++i) {
      const std::optional<FieldName> name = ParseFieldName(row.cells[i]);
      if (!name) {
        unknown_.push_back(i);
      } else if (name->field == kAxis) {
        columns_.axes.push_back(i);
      } else if (!columns_[name->field] || name->rank < RankOf(name->field)) {
        columns_[name->field] = i;
        repeats_.erase(name->field);
      } else if (name->rank == RankOf(name->field)) {
        repeats_[name->field] = i;
      }
    }
  }

  const Columns& columns() const { return columns_; }
  bool has_unknown_names() const { return !unknown_.empty(); }

  Columns AsEdgeList(NetworkInput& input) {
    RefuseRepeats({kSource, kTarget, kDelay}, input);
    if (!columns_[kDelay]) {
      columns_[kDelay] = FindUnnamedDelay(input);
    } else if (RankOf(kDelay) > 0) {
      input.Assume("delays from " + NameOf(*columns_[kDelay]));
    }
    return columns_;
  }

  Columns AsPlaces(const TableRow& below, const InputFile& file) {
    RefuseRepeats({kLatitude, kLongitude, kWeight, kPopulation}, file);
    ChooseLabel(below);
    if (!columns_[kWeight]) columns_[kWeight] = columns_[kPopulation];
    columns_.format = NetworkFormat::kPlaces;
    return columns_;
  }

  Columns AsVivaldi(const TableRow& below, NetworkInput& input) {
    RefuseRepeats({kHeight}, input);
    ChooseLabel(below);
    // An unrecognised column after the first axis may be meant as another dimension or as the height.
    for (const size_t i : unknown_) {
      if (i < columns_.axes.front() || i == columns_[kLabel]) continue;
      input.Warn(row_.line, "a column was ignored; coordinates are called x, y, z or x1 to x8, and height");
    }
    columns_.format = NetworkFormat::kVivaldi;
    return columns_;
  }

 private:
  std::string NameOf(size_t column) const { return Quoted(row_.cells[column]); }
  int RankOf(Field field) const { return ParseFieldName(row_.cells[*columns_[field]])->rank; }

  void RefuseRepeats(std::initializer_list<Field> fields, const InputFile& file) const {
    for (const Field field : fields) {
      if (!repeats_.contains(field)) continue;
      file.Fail(row_.line, "the columns {} and {} mean the same; rename the one not to be read{}",
                NameOf(*columns_[field]), NameOf(repeats_.at(field)), columns_[kSource] ? kOrChoose : "");
    }
  }

  // If no recognised column names the sites, uses the first unrecognised column that holds words. This handles headers
  // in any language.
  void ChooseLabel(const TableRow& below) {
    if (!columns_[kLabel]) columns_[kLabel] = columns_[kName];
    const auto holds_words = [&](size_t column) { return IsLabel(below[column]); };
    if (columns_[kLabel] || (columns_[kId] && holds_words(*columns_[kId]))) return;
    const auto first = std::ranges::find_if(unknown_, holds_words);
    if (first != unknown_.end()) columns_[kLabel] = *first;
  }

  // A column such as "weight", "took_ms" or "time" may hold the delays.
  size_t FindUnnamedDelay(NetworkInput& input) {
    const auto has_unit = [&](size_t column) { return !StatementsIn({row_.cells[column], row_.line, true}).empty(); };
    if (const std::optional<size_t> weight = columns_[kWeight]) {
      if (const auto timed = std::ranges::find_if(unknown_, has_unit); timed != unknown_.end()) {
        input.Fail(row_.line, "{} or {} may hold the delays; call one \"delay\"{}", NameOf(*timed), NameOf(*weight),
                   kOrChoose);
      }
      input.Assume("weights taken for delays");
      return *weight;
    }
    if (unknown_.empty() && columns_[kSample]) unknown_ = {*std::exchange(columns_[kSample], std::nullopt)};
    if (unknown_.size() != 1) {
      input.Fail(row_.line, "no column of the edge list holds delays; call one \"delay\"{}", kOrChoose);
    }
    if (!has_unit(unknown_[0])) {
      input.Warn(row_.line,
                 "the column " + NameOf(unknown_[0]) + " was taken for the delay; if it is, call it \"delay\"");
    }
    return unknown_[0];
  }

  const TableRow& row_;
  Columns columns_;                  // The best column of each field.
  std::map<Field, size_t> repeats_;  // A later column that is as good, if any.
  std::vector<size_t> unknown_;      // The columns whose names are not recognised.
};

// Returns whether `row` is the header of a matrix whose sites happen to have names such as X and Y, or U and V. Such a
// matrix starts its rows with the same names, or has zeros on its diagonal.
bool LabelsMatrix(const TableRow& row, std::span<const TableRow> below) {
  if (IsLabel(below[0][0])) return row.Has(below[0][0]) && below.size() <= row.Filled();
  if (below.size() != row.Filled()) return false;
  for (size_t i = 0; i < below.size(); ++i) {
    const bool is_zero = i < below[i].cells.size() && below[i][i].find_first_not_of("0.,") == std::string::npos;
    if (!is_zero || row[i].size() > 2) return false;
  }
  return true;
}

}  // namespace

std::optional<Columns> ReadHeader(const TableRow& row, std::span<const TableRow> below, char separator,
                                  NetworkInput& input) {
  Header header(row);
  const Columns& columns = header.columns();
  // When blanks are the separator, the words of a title such as "Delays from site to site" also become cells.
  const bool may_be_prose = separator == TableReader::kBlanks && (header.has_unknown_names() || columns[kName]);
  if (LabelsMatrix(row, below) || (may_be_prose && below[0].Filled() != columns.count)) return std::nullopt;
  if (columns[kSource] && columns[kTarget] && (!may_be_prose || *columns[kTarget] == *columns[kSource] + 1)) {
    return header.AsEdgeList(input);
  }
  if (columns[kLatitude] && columns[kLongitude]) return header.AsPlaces(below[0], input);
  if (columns.axes.size() >= 2) return header.AsVivaldi(below[0], input);
  return std::nullopt;
}

std::optional<Columns> ChooseColumns(const TableRow& row, std::span<const std::string> chosen) {
  Columns columns = Header(row).columns();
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
