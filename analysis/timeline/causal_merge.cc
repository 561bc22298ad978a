#include "analysis/timeline/causal_merge.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "base/text/printable.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

using Kind = TraceRecord::Kind;

// An upper bound on the times of a run. It is small enough that adding a few such times cannot overflow.
constexpr Duration kLatest(int64_t{1} << 61);

// Estimates the process's `first_clock` and `lead` from its first 20,000 records. By then, a process has nearly always
// received a message that carries the time of the clock that is furthest ahead.
void ReadFirstInputs(ProcessTrace trace, CausalMerge::Process& process) {
  process.first_clock = kLatest;
  TraceRecord record;
  for (int left = 20'000; left > 0 && trace.Next(record); --left) {
    if (!record.is_input()) continue;
    process.first_clock = std::min(process.first_clock, record.clock.time_since_epoch());
    process.lead = std::clamp(record.clock - record.now, process.lead, kLatest);
  }
}

}  // namespace

CausalMerge::CausalMerge(const TraceFolder& traces)
    : has_real_clocks_(traces.header().runtime() == "net"), names_(traces.header()), entries_(traces.hosts.size() + 2) {
  const trace::Header& header = traces.header();
  if (has_real_clocks_ && traces.hosts.size() > 1) ledger_.emplace(header);
  Duration zero = kLatest;
  for (const HostTrace& host : traces.hosts) {
    const auto first = static_cast<uint32_t>(processes_.size());
    for (const auto& [trace, gap_before] : host.processes) {
      const Duration origin = std::clamp(Duration(trace.header().clock_origin()), Duration(), kLatest);
      processes_.push_back({trace.header().host(), trace.header().build_id(), &trace.header(), origin});
      if (ledger_) ReadFirstInputs(trace, processes_.back());
    }
    zero = std::min(zero, processes_[first].origin + processes_[first].lead);
    lanes_.push_back({{host, first}, static_cast<uint32_t>(processes_.size()), lanes_.size() + 2});
  }
  for (Process& process : processes_) process.origin -= zero;
  if (ledger_) lanes_of_.resize(header.parts_size());
  for (size_t index = 0; index < lanes_.size(); ++index) PlaceMembersOf(index);
  for (size_t index = 0; index < lanes_.size(); ++index) Advance(index);
  Choose();
}

void CausalMerge::PlaceMembersOf(size_t index) {
  for (uint32_t number = index > 0 ? lanes_[index - 1].end_process : 0; number < lanes_[index].end_process; ++number) {
    const Process& process = processes_[number];
    for (uint32_t member = 0; member < lanes_of_.size(); ++member) {
      if (HostOf(*process.header, member) != process.host) continue;
      lanes_of_[member][Time(process.origin + process.first_clock)] = index;
    }
  }
}

const TraceEntry* CausalMerge::Next() {
  if (!chosen_) return nullptr;
  if (lacking_) return EmitMissingSendGap();
  Lane& lane = lanes_[*chosen_];
  TraceEntry& entry = entries_[lane.slot];
  entry.record.clock = clock_ = ClockFor(lane);
  // An event is held back this long only if its process's clock lags. With a codec, this is the only sign of the lag.
  if (ledger_ && entry.is_event() && clock_ - lane.due > 100ms) processes_[entry.process].lead += clock_ - lane.due;
  events_ += entry.is_event() ? 1 : 0;
  entry.event = events_;
  if (ledger_) {
    ledger_->Note(entry);
    lane.has_had_gap = lane.has_had_gap || entry.is(Kind::kGap);
    lane.follows_gap = entry.is(Kind::kGap) || (lane.follows_gap && !entry.is_event());
    lane.stopped_process = entry.is(Kind::kDeath) || entry.is(Kind::kEnd) ? std::optional(entry.process) : std::nullopt;
  }
  std::swap(lane.slot, entry.is_event() ? event_slot_ : other_slot_);
  Advance(*chosen_);
  Choose();
  return &entry;
}

const TraceEntry* CausalMerge::EmitMissingSendGap() {
  Lane& lane = lanes_[*std::exchange(lacking_, std::nullopt)];
  lane.has_had_gap = true;
  const TraceRecord& receipt = HeadOf(*chosen_).record;
  TraceEntry& gap = entries_[other_slot_] = {};
  gap.record = {.kind = Kind::kGap, .clock = clock_};
  gap.event = events_;
  gap.process = *lane.stopped_process;
  gap.payload.Assign(0,
                     fmt::format("host {}: event {} is a message from #{} that it has not recorded, so its files were "
                                 "copied too early, or those of a later process are missing",
                                 Printable(processes_[gap.process].host), events_ + 1, receipt.from.member()));
  return &gap;
}

// Observers order events by their clock, so with several hosts each event gets a distinct clock value.
Time CausalMerge::ClockFor(const Lane& lane) const {
  return std::max(lane.due, ledger_ && entries_[lane.slot].is_event() ? clock_ + 1ns : clock_);
}

void CausalMerge::Advance(size_t index) {
  Lane& lane = lanes_[index];
  TraceEntry& entry = entries_[lane.slot];
  lane.has_next = lane.reader.Next(entry);
  if (!lane.has_next) return;
  if (entry.is(Kind::kDeath)) {
    const Process& process = processes_[entry.process];
    lane.due = std::max(lane.due, std::min(entry.record.now, Time(kLatest)) + process.origin + process.lead);
  } else if (!entry.is(Kind::kGap)) {
    Process& process = processes_[entry.process];
    const Time now = std::min(entry.record.now, Time(kLatest));
    const Time clock = std::min(entry.record.clock, Time(kLatest));
    if (ledger_) process.lead = std::max(process.lead, clock - now);
    // The wall clock may have been set back since the host's last process.
    if (std::exchange(lane.timed_process, entry.process) != entry.process && has_real_clocks_) {
      process.lead = std::max(process.lead, lane.due - now - process.origin);
    }
    lane.recorded = clock + process.origin;
    lane.due = has_real_clocks_ ? std::max(lane.recorded, now + process.origin + process.lead) : lane.recorded;
  }
  queue_.push_back(index);
  if (queue_.size() > 1) std::ranges::push_heap(queue_, [this](size_t a, size_t b) { return IsLater(a, b); });
}

void CausalMerge::Choose() {
  const auto is_later = [this](size_t a, size_t b) { return IsLater(a, b); };
  chosen_.reset();
  if (queue_.empty()) return;
  // Pop lanes until one is not waiting. The popped lanes collect behind the heap, with the earliest at the back.
  auto end = queue_.end();
  do {
    std::pop_heap(queue_.begin(), end--, is_later);
  } while (ledger_ && end != queue_.begin() && IsWaiting(*end));
  if (ledger_ && end == queue_.begin() && IsWaiting(*end)) {
    // Every lane is waiting. Prefer a lane that waits only for lost causes, because a clock that was set back can
    // suggest a cause that does not exist. If every lane waits for a send, then a send is missing from the trace.
    const auto free = std::find_if_not(queue_.rbegin(), queue_.rend(), [this](size_t at) { return WaitsForSend(at); });
    std::swap(*end, free != queue_.rend() ? *free : queue_.back());
  }
  chosen_ = *end;
  for (end = queue_.erase(end); end != queue_.end();) std::push_heap(queue_.begin(), ++end, is_later);

  const std::optional<size_t> senders = ledger_ ? LaneOfMissingSend(*chosen_) : std::nullopt;
  if (senders && lanes_[*senders].stopped_process && !lanes_[*senders].has_had_gap) lacking_ = senders;
}

bool CausalMerge::IsLater(size_t lane, size_t other) const {
  return std::tuple(lanes_[lane].due, HeadOf(lane).record.member, lane) >
         std::tuple(lanes_[other].due, HeadOf(other).record.member, other);
}

std::optional<size_t> CausalMerge::LaneOfSender(size_t index) const {
  const std::map<Time, size_t>& lanes = lanes_of_[HeadOf(index).record.from.member()];
  if (lanes.empty()) return std::nullopt;
  const auto later = lanes.upper_bound(lanes_[index].recorded);
  return (later == lanes.begin() ? later : std::prev(later))->second;
}

bool CausalMerge::LacksSend(size_t index) const {
  const TraceEntry& entry = HeadOf(index);
  const Address from = entry.record.from;
  if (!entry.record.is_message() || !from.is_member() || from.member() >= lanes_of_.size()) return false;
  return LaneOfSender(index) != index && !ledger_->HasSendOf(entry);
}

std::optional<size_t> CausalMerge::LaneOfMissingSend(size_t index) const {
  return LacksSend(index) ? LaneOfSender(index) : std::nullopt;
}

bool CausalMerge::WaitsForSend(size_t index) const {
  const std::optional<size_t> senders = LaneOfMissingSend(index);
  if (!senders || !lanes_[*senders].has_next) return false;
  const Lane& lane = lanes_[*senders];
  // If the sender's trace has had a gap, the send may be lost, so the wait is limited.
  if (names_.IsIdentifiedByBytes(HeadOf(index).is(Kind::kReliable)))
    return !lane.has_had_gap || lane.due < lanes_[index].due + 50ms;
  // A send's causal clock is always less than that of its receipt.
  const Time received = lanes_[index].recorded;
  return lane.recorded < received || RestartsBefore(lane, received);
}

bool CausalMerge::WaitsForLostCauses(size_t index) const {
  const Lane& lane = lanes_[index];
  const bool has_causal_clocks = !names_.IsIdentifiedByBytes(false);
  if (!has_causal_clocks || !HeadOf(index).is_event() || !(lane.follows_gap || LacksSend(index))) return false;
  return std::ranges::any_of(lanes_, [&](const Lane& other) {
    if (&other == &lane || !other.has_next) return false;
    // A death has no causal clock, and may come long after its process's last event.
    const bool is_earlier = other.recorded < lane.recorded && !entries_[other.slot].is(Kind::kDeath);
    return is_earlier || RestartsBefore(other, lane.recorded);
  });
}

bool CausalMerge::RestartsBefore(const Lane& lane, Time clock) const {
  return std::any_of(&processes_[entries_[lane.slot].process] + 1, processes_.data() + lane.end_process,
                     [&](const Process& later) { return Time(later.origin + later.first_clock) < clock; });
}

}  // namespace manyways
