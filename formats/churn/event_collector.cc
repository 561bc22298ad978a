#include "formats/churn/event_collector.h"

#include <algorithm>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/quantities.h"
#include "formats/churn/date_reader.h"
#include "formats/churn/vocabulary.h"
#include "formats/tables/number_cells.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

// No recording has its first event this late, so a file whose earliest time is at least this is taken to use Unix time.
constexpr nanoseconds kMinUnixTime = std::chrono::years(10);

// Reads the times of one file, which may be numbers, durations or timestamps.
class TimeReader {
 public:
  TimeReader(const ChurnRows& rows, const ChurnLayout& layout, const InputFile& file)
      : unit_(layout.unit), file_(file), dates_(layout.date_order, rows, file) {}

  nanoseconds Read(const std::string& cell, size_t line) {
    if (IsMissing(cell)) file_.Fail(line, "the time is missing; give it, or remove the row");
    const auto [time, style] = Parse(cell, line);
    if (style == kElapsed && time.count() < 0) file_.Fail(line, "the time {} is negative; count from 0", Quoted(cell));
    if (first_cell_.empty()) {
      first_cell_ = cell;
      style_ = style;
    } else if (style != style_) {
      file_.Fail(line, "{} cannot be compared with {}; write all times as numbers, or all with a zone, or all without",
                 Quoted(cell), Quoted(first_cell_));
    }
    earliest_ = std::min(earliest_, time);
    return time;
  }

  // Returns the time at which the recording began.
  nanoseconds Origin() const { return style_ != kElapsed || earliest_ >= kMinUnixTime ? earliest_ : nanoseconds(0); }

  void AddWarnings(std::vector<std::string>& warnings) const {
    if (!dates_.lesson().empty()) warnings.push_back(file_.name() + ": " + dates_.lesson());
    if (unit_ || !has_numbers_) return;
    warnings.push_back(file_.name() + ": its times have no unit and are taken as seconds; set churn.trace.unit");
  }

 private:
  // All times in a file must have the same style, because the styles count from different origins.
  enum Style : uint8_t { kElapsed, kLocalTimestamp, kZonedTimestamp };

  std::pair<nanoseconds, Style> Parse(const std::string& cell, size_t line) {
    if (const std::optional<Decimal> number = ParseDecimal(cell)) {
      has_numbers_ = true;
      const nanoseconds size(Multiply(*number, unit_.value_or(std::chrono::seconds(1)).count()).nearest);
      if (size <= kLongestDuration) return {number->negative ? -size : size, kElapsed};
      file_.Fail(line, "the time {} is beyond 100 years; check churn.trace.unit", Quoted(cell));
    }
    if (const std::optional<Timestamp> timestamp = dates_.Read(cell, line)) {
      return {timestamp->since_1970, timestamp->has_zone ? kZonedTimestamp : kLocalTimestamp};
    }
    std::string duration = cell;
    std::erase(duration, ' ');
    if (const std::optional<nanoseconds> elapsed = ParseDuration(duration)) return {*elapsed, kElapsed};
    file_.Fail(line, "{} is not a time{}; write a number, or a timestamp such as 2024-03-01T12:30:00Z", Quoted(cell),
               dates_.lesson().empty() ? "" : " if " + dates_.lesson());
  }

  std::optional<nanoseconds> unit_;
  const InputFile& file_;
  DateReader dates_;
  std::string first_cell_;
  Style style_ = kElapsed;
  nanoseconds earliest_ = nanoseconds::max();
  bool has_numbers_ = false;
};

std::string NodeOf(const ChurnRow& row, const InputFile& file) {
  std::string name = row.cells[kNodeField];
  if (Lowercase(name) == "total") file.Fail(row.line, "this looks like a row of totals; remove it, or rename the node");
  if (IsMissing(name)) file.Fail(row.line, "the node is missing; name it in every row");
  // Data frame libraries write whole numbers as 7.0.
  if (name.ends_with(".0") && IsWholeNumber(name.substr(0, name.size() - 2))) name.resize(name.size() - 2);
  return name;
}

ChurnEventKind KindOfEvent(const ChurnRow& row, const InputFile& file) {
  if (const std::optional<ChurnEventKind> kind = EventKindNamed(row.cells[kEventField])) return *kind;
  file.Fail(row.line, "unknown event {}; use up and down, join and leave, fault_start and fault_end, or 1 and 0",
            Quoted(row.cells[kEventField]));
}

Interval KindOfInterval(const ChurnRow& row, std::optional<Interval> usual, const InputFile& file) {
  const std::string& word = row.cells[kEventField];
  const std::optional<ChurnEventKind> state = EventKindNamed(word);
  if (state != ChurnEventKind::kUp && state != ChurnEventKind::kDown) {
    if (usual) return *usual;
    file.Fail(row.line, "{} is neither up nor down; set churn.trace.intervals to SESSIONS or OUTAGES", Quoted(word));
  }
  const Interval kind = state == ChurnEventKind::kUp ? Interval::kSession : Interval::kOutage;
  if (usual.value_or(kind) == kind) return kind;
  file.Fail(row.line, "the state {} contradicts churn.trace.intervals; leave that out, or rename the column",
            Quoted(word));
}

}  // namespace

Availability CollectEvents(const ChurnRows& rows, const ChurnLayout& layout, const InputFile& file) {
  using enum ChurnEventKind;
  TimeReader times(rows, layout, file);
  EventsByNode events;
  size_t count = 0;
  rows([&](const ChurnRow& row) {
    const auto& [line, cells] = row;
    ++count;
    std::vector<ChurnEvent>& of_node = events[NodeOf(row, file)];
    if (!layout.columns[kStartField]) {
      of_node.push_back({times.Read(cells[kTimeField], line), line, KindOfEvent(row, file)});
      return;
    }
    const bool is_session = KindOfInterval(row, layout.intervals, file) == Interval::kSession;
    const nanoseconds start = times.Read(cells[kStartField], line);
    of_node.push_back({start, line, is_session ? kSessionStart : kFaultStart});
    if (IsMissing(cells[kEndField])) return;
    of_node.push_back({times.Read(cells[kEndField], line), line, is_session ? kSessionEnd : kFaultEnd});
    if (of_node.back().time >= start) return;
    file.Fail(line, "the end {} is before the start {}; correct it, or leave it empty if there is none",
              Quoted(cells[kEndField]), Quoted(cells[kStartField]));
  });
  if (count == 0) file.Fail(1, "there are no events; add a row for each below the header");
  Availability availability = ComputeAvailability(std::move(events), times.Origin(), file.name());
  availability.rows = count;
  times.AddWarnings(availability.warnings);
  return availability;
}

}  // namespace manyways
