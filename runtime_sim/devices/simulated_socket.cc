#include "runtime_sim/devices/simulated_socket.h"

#include <algorithm>
#include <utility>

namespace manyways {
namespace {

using Kind = StreamNews::Kind;

// Half of the reads take all that is there, which joins writes. The others cut anywhere, and often after a few bytes,
// where a header would be.
uint64_t DrawReadSize(uint64_t readable, RandomStream& random) {
  const uint64_t most = std::min<uint64_t>(readable, StreamRules::kMaxBytesInAnInput);
  const uint64_t manner = random.Below(4);
  return manner < 2 ? most : 1 + random.Below(manner == 2 ? most : std::min<uint64_t>(most, 8));
}

}  // namespace

SimulatedSocket::SimulatedSocket(const StreamRules& rules, uint64_t name, bool dials, uint64_t opening_count,
                                 Time opens_at)
    : rules_(rules),
      duplex_(name, dials, opens_at, std::max(rules.idle_timeout, rules.connect_timeout)),
      opening_count_(dials ? 0 : opening_count),
      active_at_(opens_at) {}

bool SimulatedSocket::HasRoom(uint64_t held_bytes) {
  held_ = held_bytes;
  const bool is_full = rules_.IsFull(held_bytes + duplex_.queued_bytes());
  awaits_room_ = awaits_room_ || is_full;
  return !is_full;
}

void SimulatedSocket::Write(std::string_view bytes, uint64_t count, Time ready_at) {
  held_ -= std::min<uint64_t>(held_, bytes.size());
  duplex_.Write(bytes, count, ready_at);
}

void SimulatedSocket::Close(uint64_t count, Time ready_at) {
  is_closed_ = true;
  duplex_.End(count, ready_at);
}

void SimulatedSocket::Take(const Segment& segment, std::string_view bytes, Time now, const EmitSegment& emit) {
  if (failure_) return;
  if (segment.kind == Segment::Kind::kClose && duplex_.is_open()) return duplex_.CutShort();
  if (segment.kind == Segment::Kind::kClose || segment.kind == Segment::Kind::kReset) {
    // A refusal has no count. Any other reset is from an end that has existed, though it may overtake that end's kOpen.
    return Fail(duplex_.is_open() || segment.count != 0 ? StreamStatus::kReset : StreamStatus::kRefused, nullptr);
  }
  const bool was_open = duplex_.is_open();
  const uint64_t acknowledged = duplex_.acknowledged_bytes();
  const bool brings_bytes = segment.kind == Segment::Kind::kData && !bytes.empty();
  const bool comes_too_late = brings_bytes && flushed_at_ && now >= *flushed_at_ + StreamRules::kLinger;
  if (comes_too_late || !duplex_.Take(segment, bytes, now, emit)) return Fail(StreamStatus::kReset, emit);
  if (duplex_.is_open() != was_open || duplex_.acknowledged_bytes() > acknowledged || (brings_bytes && !is_closed_)) {
    active_at_ = now;
  }
}

void SimulatedSocket::Advance(Time now, const EmitSegment& emit) {
  if (failure_) return;
  if (now >= Deadline() || duplex_.HasTimedOut(now)) {
    return Fail(StreamStatus::kTimedOut, flushed_at_ ? nullptr : emit);
  }
  if (is_closed_) duplex_.Read(UINT64_MAX);
  duplex_.Advance(now, emit);
  if (is_closed_ && !flushed_at_ && duplex_.is_flushed()) flushed_at_ = now;
}

Time SimulatedSocket::Deadline() const {
  if (flushed_at_) return *flushed_at_ + kAfterlife;
  return active_at_ + (duplex_.is_open() ? rules_.idle_timeout : rules_.connect_timeout);
}

Time SimulatedSocket::NextDue() const { return failure_ ? Time::max() : std::min(Deadline(), duplex_.NextDue()); }

void SimulatedSocket::Fail(StreamStatus cause, const EmitSegment& emit) {
  if (failure_) return;
  failure_ = cause;
  if (emit) emit({.kind = Segment::Kind::kReset, .count = 1}, {});
}

std::optional<Kind> SimulatedSocket::NextNews() const {
  if (is_closed_) return std::nullopt;
  if (failure_) return Kind::kFailed;
  if (!has_told_opening_) return duplex_.is_open() ? std::optional(Kind::kOpened) : std::nullopt;
  if (awaits_room_ && rules_.HasDrained(held_ + duplex_.queued_bytes())) return Kind::kRoom;
  if (rules_.IsFull(unread_)) return std::nullopt;
  if (duplex_.readable_bytes() > 0) return Kind::kBytes;
  return duplex_.peer_end() && !has_told_end_ ? std::optional(Kind::kEnded) : std::nullopt;
}

StreamNews SimulatedSocket::TakeNews(RandomStream& random) {
  switch (NextNews().value_or(Kind::kFailed)) {
    case Kind::kOpened:
      has_told_opening_ = true;
      return {Kind::kOpened, opening_count_};
    case Kind::kBytes: {
      ByteQueue::Run run = duplex_.Read(DrawReadSize(duplex_.readable_bytes(), random));
      unread_ += run.bytes.size();
      return {Kind::kBytes, run.count, std::move(run.bytes)};
    }
    case Kind::kEnded:
      has_told_end_ = true;
      return {Kind::kEnded, duplex_.peer_end().value_or(0)};
    case Kind::kRoom:
      awaits_room_ = false;
      return {Kind::kRoom};
    case Kind::kFailed:
      break;
  }
  is_closed_ = true;
  return {.kind = Kind::kFailed, .cause = failure_.value_or(StreamStatus::kReset)};
}

}  // namespace manyways
