#include "formats/churn/event_collector.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/errors.h"
#include "base/text/ascii.h"
#include "base/text/decimal.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "formats/tables/number_cells.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

// No recording has its first event this late, so a file whose earliest time is at least this is taken to use Unix time.
constexpr nanoseconds kMinUnixTime = std::chrono::years(10);

// Removes ".0" from a numeric name, because data frame libraries write whole numbers as 7.0.
std::string NodeName(std::string_view cell) {
  const std::string_view whole = cell.substr(0, cell.find('.'));
  const bool is_whole = cell.substr(whole.size()) == ".0" && !whole.empty() && std::ranges::all_of(whole, IsDigit);
  return std::string(is_whole ? whole : cell);
}

// Returns a warning if two names differ only in case or in a trailing dot, as two spellings of one host name may.
std::optional<std::string> DescribeLookalikes(const std::vector<Availability::Node>& nodes) {
  std::unordered_map<std::string, std::string_view> first_spelling;
  for (const auto& [name, begins_up] : nodes) {
    const auto [first, is_new] =
        first_spelling.emplace(Lowercase(name.substr(0, name.find_last_not_of('.') + 1)), name);
    if (is_new) continue;
    return fmt::format("{} and {} are taken as two nodes; if they are one, spell it one way", Quoted(first->second),
                       Quoted(name));
  }
  return std::nullopt;
}

}  // namespace

EventCollector::EventCollector(const ChurnLayout& layout, std::optional<DateOrder> date_order, std::string_view file)
    : layout_(layout), file_(Printable(file)), dates_(date_order) {}

void EventCollector::Add(const ChurnRow& row) {
  if (FindWaitingDate(row) != nullptr || !waiting_.empty()) {
    waiting_.push_back(row);
  } else {
    AddRow(row);
  }
}

const std::string* EventCollector::FindWaitingDate(const ChurnRow& row) {
  const std::string* waiting = nullptr;
  for (const ChurnField field : {kEndField, kStartField, kTimeField}) {
    if (dates_.MustWait(row.cells[field])) waiting = &row.cells[field];
  }
  return waiting;
}

void EventCollector::AddRow(const ChurnRow& row) {
  ++rows_;
  const uint32_t node = NodeOf(row);
  if (layout_.has_intervals()) {
    AddInterval(row, node);
  } else {
    AddEvent(row, node);
  }
}

Availability EventCollector::Finish() && {
  for (const ChurnRow& row : waiting_) {
    if (const std::string* date = FindWaitingDate(row)) {
      Fail(row.line, fmt::format("{} may have the day or the month first, and no other date shows which; set "
                                 "churn.trace.date_order to DAY_FIRST or MONTH_FIRST",
                                 Quoted(*date)));
    }
    AddRow(row);
  }
  if (events_.empty()) Fail(1, "there are no events; add a row for each below the header");
  const nanoseconds earliest = std::ranges::min(events_, {}, &ChurnEvent::time).time;
  if (style_ != TimeStyle::kElapsed || earliest >= kMinUnixTime) {
    for (ChurnEvent& event : events_) event.time -= earliest;
  }
  Availability availability = ComputeAvailability(std::move(names_), std::move(events_), file_);
  availability.rows = rows_;
  if (const auto lookalikes = DescribeLookalikes(availability.nodes)) {
    availability.warnings.push_back(fmt::format("{}: {}", file_, *lookalikes));
  }
  if (!dates_.lesson().empty()) availability.warnings.push_back(fmt::format("{}: {}", file_, dates_.lesson()));
  if (assumed_seconds_) {
    availability.warnings.push_back(file_ + ": its times have no unit and are taken as seconds; set churn.trace.unit");
  }
  return availability;
}

void EventCollector::AddEvent(const ChurnRow& row, uint32_t node) {
  const nanoseconds time = ReadTime(row.cells[kTimeField], row.line);
  const std::optional<ChurnEventKind> happening = HappeningNamed(row.cells[kEventField]);
  if (!happening) {
    Fail(row.line,
         fmt::format("unknown event {}; use up and down, join and leave, fault_start and fault_end, or 1 and 0",
                     Quoted(row.cells[kEventField])));
  }
  events_.push_back({.time = time, .line = row.line, .node = node, .happening = *happening});
}

void EventCollector::AddInterval(const ChurnRow& row, uint32_t node) {
  using enum ChurnEventKind;
  const bool session = KindOfInterval(row) == Interval::kSession;
  const nanoseconds start = ReadTime(row.cells[kStartField], row.line);
  events_.push_back(
      {.time = start, .line = row.line, .node = node, .happening = session ? kSessionStart : kFaultStart});
  if (IsMissing(row.cells[kEndField])) return;

  const nanoseconds end = ReadTime(row.cells[kEndField], row.line);
  if (end < start) {
    Fail(row.line, fmt::format("the end {} is before the start {}; correct it, or leave it empty if there is none",
                               Quoted(row.cells[kEndField]), Quoted(row.cells[kStartField])));
  }
  events_.push_back({.time = end, .line = row.line, .node = node, .happening = session ? kSessionEnd : kFaultEnd});
}

Interval EventCollector::KindOfInterval(const ChurnRow& row) const {
  const std::string& word = row.cells[kEventField];
  const std::optional<ChurnEventKind> state = HappeningNamed(word);
  if (state != ChurnEventKind::kUp && state != ChurnEventKind::kDown) {
    if (layout_.intervals) return *layout_.intervals;
    Fail(row.line,
         fmt::format("{} is neither up nor down; set churn.trace.intervals to SESSIONS or OUTAGES", Quoted(word)));
  }
  const Interval kind = state == ChurnEventKind::kUp ? Interval::kSession : Interval::kOutage;
  if (layout_.intervals.value_or(kind) == kind) return kind;
  Fail(row.line, fmt::format("the state {} contradicts churn.trace.intervals; leave that out, or rename the column",
                             Quoted(word)));
}

uint32_t EventCollector::NodeOf(const ChurnRow& row) {
  const std::string name = NodeName(row.cells[kNodeField]);
  if (Lowercase(name) == "total") Fail(row.line, "this looks like a row of totals; remove it, or rename the node");
  if (IsMissing(name)) Fail(row.line, "the node is missing; name it in every row");
  const auto [entry, is_new] = node_named_.try_emplace(name, static_cast<uint32_t>(names_.size()));
  if (is_new) names_.push_back(name);
  return entry->second;
}

nanoseconds EventCollector::ReadTime(const std::string& cell, size_t line) {
  if (IsMissing(cell)) Fail(line, "the time is missing; give it, or remove the row");
  std::optional<nanoseconds> elapsed;
  if (const std::optional<Decimal> number = ParseDecimal(cell)) {
    assumed_seconds_ = !layout_.unit;
    const nanoseconds size(Multiply(*number, layout_.unit.value_or(std::chrono::seconds(1)).count()).nearest);
    if (size > kLongestDuration) {
      Fail(line, fmt::format("the time {} is beyond 100 years; check churn.trace.unit", Quoted(cell)));
    }
    elapsed = number->negative ? -size : size;
  } else if (const std::optional<Timestamp> timestamp = dates_.Read(cell)) {
    RequireStyle(timestamp->has_zone ? TimeStyle::kZonedTimestamp : TimeStyle::kLocalTimestamp, cell, line);
    return timestamp->since_1970;
  } else {
    std::string duration = cell;
    std::erase(duration, ' ');
    elapsed = ParseDuration(duration);
  }
  if (!elapsed) {
    Fail(line, fmt::format("{} is not a time{}; write a number, or a timestamp such as 2024-03-01T12:30:00Z",
                           Quoted(cell), dates_.lesson().empty() ? "" : " if " + dates_.lesson()));
  }
  if (elapsed->count() < 0) Fail(line, fmt::format("the time {} is negative; count from 0", Quoted(cell)));
  RequireStyle(TimeStyle::kElapsed, cell, line);
  return *elapsed;
}

void EventCollector::RequireStyle(TimeStyle style, const std::string& cell, size_t line) {
  if (!style_) {
    style_ = style;
    first_time_ = cell;
  }
  if (style == style_) return;
  Fail(line,
       fmt::format("{} cannot be compared with {}; write all times as numbers, or all with a zone, or all without",
                   Quoted(cell), Quoted(first_time_)));
}

void EventCollector::Fail(size_t line, std::string_view message) const {
  throw InputError(fmt::format("{}:{}: {}", file_, line, message));
}

}  // namespace manyways
