#include "formats/churn/layout.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "base/text/ascii.h"
#include "formats/churn/vocabulary.h"

namespace manyways {
namespace {

constexpr ByChurnField<std::string_view> kFieldNames = {"node", "time", "event", "start", "end"};

class LayoutFinder {
 public:
  LayoutFinder(const TableRow& header, const ChurnFileOptions& options, const InputFile& file)
      : line_(header.line), options_(options), file_(file) {
    for (const std::string& name : header.cells) columns_.push_back({MeaningOfColumn(name), name, columns_.size()});
    for (const ChurnField field : kChurnFields) {
      candidates_[field] = Select([&](const Column& column) { return column.field == field && !column.vague; });
      if (!has(field)) candidates_[field] = Select([&](const Column& column) { return column.field == field; });
    }
    ConsiderUpAndDown();
    for (const ChurnField field : kChurnFields) {
      const std::string wanted = Lowercase(options.columns[field]);
      if (is_named(field))
        candidates_[field] = Select([&](const Column& column) { return Lowercase(column.name) == wanted; });
    }
  }

  // Returns the first required field that has no column, if any.
  std::optional<ChurnField> Missing() const {
    for (const ChurnField field : kChurnFields) {
      if (is_named(field) && !has(field)) return field;
    }
    if (!has(kNodeField)) return kNodeField;
    if (fits_events() || fits_intervals()) return std::nullopt;
    if (has(kStartField)) return kEndField;
    if (has(kTimeField)) return kEventField;
    return has(kEndField) ? kStartField : kTimeField;
  }

  // Chooses a column for each field. Requires that Missing() returns nullopt.
  ChurnLayout Settle() const {
    ChurnLayout layout{.unit = options_.unit, .date_order = options_.date_order};
    Choose(kNodeField, layout);
    if (HoldsIntervals()) {
      SettleIntervals(layout);
    } else {
      Choose(kTimeField, layout);
      Choose(kEventField, layout);
    }
    for (const ChurnField field : {kTimeField, kStartField, kEndField}) {
      if (layout.columns[field]) Adopt(candidates_[field][0].unit, candidates_[field][0], "unit", layout.unit);
    }
    return layout;
  }

 private:
  struct Column : ColumnMeaning {
    std::string_view name;
    size_t index;
  };

  bool has(ChurnField field) const { return !candidates_[field].empty(); }
  bool is_named(ChurnField field) const { return !options_.columns[field].empty(); }
  bool fits_events() const { return has(kTimeField) && has(kEventField); }
  bool fits_intervals() const { return has(kStartField) && has(kEndField); }

  std::vector<Column> Select(const auto& fits) const {
    std::vector<Column> selected;
    std::ranges::copy_if(columns_, std::back_inserter(selected), fits);
    return selected;
  }

  // If there are both "up" and "down" columns, they are the bounds of an interval. An "up" column alone holds a state.
  void ConsiderUpAndDown() {
    std::vector<Column> up = Select([](const Column& column) { return column.up == true; });
    std::vector<Column> down = Select([](const Column& column) { return column.up == false; });
    if (down.empty()) {
      std::erase_if(up, [](const Column& column) { return Lowercase(column.name).find("time") != std::string::npos; });
      if (!has(kEventField)) candidates_[kEventField] = up;
    } else if (!up.empty() && !has(kStartField) && !has(kEndField) && !fits_events()) {
      if (options_.intervals == Interval::kOutage) std::swap(up, down);
      candidates_[kStartField] = up;
      candidates_[kEndField] = down;
    }
  }

  bool HoldsIntervals() const {
    if (!fits_events() || !fits_intervals()) return fits_intervals();
    if (is_named(kTimeField)) return false;
    if (is_named(kStartField) || options_.intervals) return true;
    file_.Fail(line_, "the rows may be events at {} or intervals from {}; set churn.trace.columns.time or .start",
               Quoted(candidates_[kTimeField][0].name), Quoted(candidates_[kStartField][0].name));
  }

  void SettleIntervals(ChurnLayout& layout) const {
    const Column& start = Choose(kStartField, layout);
    const Column& end = Choose(kEndField, layout);
    layout.intervals = options_.intervals;
    for (const Column& column : {start, end}) Adopt(column.interval, column, "intervals", layout.intervals);
    // Next to a column such as "fault_start", a "status" column describes the repair, not the kind of the interval.
    if (has(kEventField) && !start.up.has_value() && !start.interval && !end.interval) {
      Choose(kEventField, layout);
    } else if (!layout.intervals) {
      file_.Fail(line_, "{} and {} may bound sessions or outages; set churn.trace.intervals to SESSIONS or OUTAGES",
                 Quoted(start.name), Quoted(end.name));
    }
  }

  // Gives the field its column, for which there must be only one candidate.
  const Column& Choose(ChurnField field, ChurnLayout& layout) const {
    const std::vector<Column>& columns = candidates_[field];
    layout.columns[field] = columns[0].index;
    if (columns.size() == 1) return columns[0];
    file_.Fail(line_, "both {0} and {1} may hold the {2}; name one in churn.trace.columns.{2}", Quoted(columns[0].name),
               Quoted(columns[1].name), kFieldNames[field]);
  }

  // Stores in `value` what the column's name says of `option`, if anything. Fails if `value` already differs from it.
  template <typename Optional>
  void Adopt(const Optional& said, const Column& column, std::string_view option, Optional& value) const {
    if (!value) value = said;
    if (!said || said == value) return;
    file_.Fail(line_, "the name {} contradicts churn.trace.{} or another column's name; change one of them",
               Quoted(column.name), option);
  }

  size_t line_;
  const ChurnFileOptions& options_;
  const InputFile& file_;
  std::vector<Column> columns_;
  ByChurnField<std::vector<Column>> candidates_;
};

}  // namespace

std::optional<ChurnLayout> FindChurnLayout(const TableRow& header, const ChurnFileOptions& options,
                                           const InputFile& file) {
  const LayoutFinder finder(header, options, file);
  return finder.Missing() ? std::nullopt : std::optional(finder.Settle());
}

void RefuseMissingColumn(const TableRow& header, const ChurnFileOptions& options, const InputFile& file) {
  constexpr size_t kMaxListed = 8;
  std::string listed;
  for (size_t i = 0; i < std::min(header.cells.size(), kMaxListed); ++i)
    listed += (i == 0 ? "" : ", ") + Quoted(header.cells[i]);
  if (header.cells.size() > kMaxListed) listed += ", ...";

  const ChurnField field = LayoutFinder(header, options, file).Missing().value_or(kNodeField);
  if (!options.columns[field].empty()) {
    file.Fail(header.line, "there is no {} among {}; correct churn.trace.columns.{}", Quoted(options.columns[field]),
              listed, kFieldNames[field]);
  }
  file.Fail(
      header.line,
      "none of {0} names the {1}; use the names node,time,event or node,start,end, or set churn.trace.columns.{1}",
      listed, kFieldNames[field]);
}

}  // namespace manyways
