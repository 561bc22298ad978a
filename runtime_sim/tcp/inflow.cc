#include "runtime_sim/tcp/inflow.h"

#include <algorithm>

namespace manyways {
namespace {

// Both are Linux's. It acknowledges a connection's first packets at once, to hasten slow start.
constexpr Duration kLongestDelay = 40ms;
constexpr uint64_t kQuickBytes = 16 * Segment::kPacketBytes;

}  // namespace

void Inflow::Take(const Segment& segment, std::string_view bytes, bool is_reading, Time now, const Deliver& deliver,
                  const EmitSegment& emit) {
  Segment answer{.sent_at = segment.sent_at, .spread = segment.spread};
  Feedback feedback{.selected = {}, .has_echo = segment.kind != Segment::Kind::kProbe};
  const bool is_next = segment.offset == expected_ && blocks_.empty();
  if (segment.kind == Segment::Kind::kData) {
    const uint64_t fresh = is_next ? segment.length : AddBlock(segment);
    feedback.answered_end = segment.end();
    feedback.duplicate_packets = Segment::PacketsFor(segment.length - fresh);
    if (segment.offset <= expected_) {
      Pass(segment, bytes, deliver);
    } else if (fresh > 0) {
      early_.emplace(segment.offset, std::pair(segment, std::string(bytes)));
    }
    for (; !early_.empty() && early_.begin()->first <= expected_; early_.erase(early_.begin())) {
      Pass(early_.begin()->second.first, early_.begin()->second.second, deliver);
    }
    blocks_.erase(blocks_.begin(), blocks_.upper_bound(expected_));
    // The answer to a train stands for one to every second packet.
    answer.packets = (segment.packets + 1) / 2;
  }
  if (is_reading) read_ = expected_;
  // Linux acknowledges the end of a write as soon as the application has read it.
  const bool is_amid_write = segment.length == Segment::kPacketBytes && !segment.ends_message;
  if (is_next && is_amid_write && !delayed_ && segment.offset >= kQuickBytes) {
    delayed_ = {now + kLongestDelay, segment.sent_at};
  } else {
    Acknowledge(answer, feedback, emit);
  }
}

void Inflow::Advance(Time now, const EmitSegment& emit) {
  if (!delayed_ || now < delayed_->due) return;
  Acknowledge({.sent_at = delayed_->sent_at}, {.selected = {}, .answered_end = expected_, .has_echo = 1}, emit);
}

uint64_t Inflow::AddBlock(const Segment& segment) {
  if (segment.end() <= expected_) return 0;
  uint64_t begin = std::max(segment.offset, expected_);
  uint64_t end = segment.end();
  uint64_t known = 0;
  auto block = blocks_.lower_bound(begin);
  if (block != blocks_.begin() && std::prev(block)->second >= begin) --block;
  for (; block != blocks_.end() && block->first <= end; block = blocks_.erase(block)) {
    begin = std::min(begin, block->first);
    end = std::max(end, block->second);
    known += block->second - block->first;
  }
  blocks_.emplace(begin, end);

  const auto is_in_it = [&](uint64_t offset) { return offset >= begin && offset < end; };
  auto* const replaced = std::find_if(latest_.begin(), latest_.end() - 1, is_in_it);
  *replaced = begin;
  std::rotate(latest_.begin(), replaced, replaced + 1);
  return end - begin - known;
}

void Inflow::Pass(Segment segment, std::string_view bytes, const Deliver& deliver) {
  if (segment.end() <= expected_) return;
  bytes.remove_prefix(std::min<uint64_t>(expected_ - segment.offset, bytes.size()));
  expected_ = segment.end();
  deliver(segment, bytes);
}

void Inflow::NoteRead(uint64_t bytes, const EmitSegment& emit) {
  read_ += bytes;
  const uint64_t offered = offered_end_ - std::min(offered_end_, expected_);
  if (WindowEnd() >= expected_ + std::max<uint64_t>(2 * offered, Segment::kPacketBytes)) Acknowledge({}, {}, emit);
}

uint64_t Inflow::WindowEnd() const { return read_ + std::min(kFirstWindowBytes + 2 * read_, kLargestWindowBytes); }

void Inflow::Acknowledge(Segment header, Feedback feedback, const EmitSegment& emit) {
  delayed_.reset();
  header.kind = Segment::Kind::kAcknowledgement;
  header.sender_name = sender_name_;
  header.receiver_name = name_;
  header.offset = expected_;
  feedback.window_end = offered_end_ = WindowEnd();
  for (size_t i = 0; i < latest_.size() && !blocks_.empty(); ++i) {
    const auto after = blocks_.upper_bound(latest_[i]);
    if (after != blocks_.begin()) feedback.selected[i] = {std::prev(after)->first, std::prev(after)->second};
  }
  emit(header, feedback.bytes());
}

}  // namespace manyways
