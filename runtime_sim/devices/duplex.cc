#include "runtime_sim/devices/duplex.h"

#include <algorithm>

namespace manyways {

ByteQueue::Run Duplex::Read(uint64_t most) {
  ByteQueue::Run run = received_.Pop(most);
  read_ += run.bytes.size();
  return run;
}

bool Duplex::Take(const Segment& segment, std::string_view bytes, Time now, const Outflow::Emit& emit) {
  if (segment.kind == Segment::Kind::kAcknowledgement) {
    if (segment.sender_name != outflow_.name()) return true;
    outflow_.Acknowledge(segment, now);
    is_open_ = is_open_ || !dials_;
    return true;
  }
  const bool opens = segment.kind == Segment::Kind::kOpen;
  if (opens && !inflow_) inflow_.emplace(segment.sender_name, outflow_.name());
  if (!inflow_ || segment.sender_name != inflow_->sender_name()) return false;
  if (!opens && segment.receiver_name != inflow_->name()) return false;
  is_open_ = is_open_ || dials_ || !opens;
  const auto deliver = [&](const Segment& last, std::string_view message) {
    if (last.type == kWindow) peer_has_read_ = last.count;
    if (last.type == kBytes && !peer_end_) received_.Push(message, last.count);
    if (last.type == kEnd && !peer_end_) peer_end_ = last.count;
  };
  emit(inflow_->Take(segment, bytes, deliver), {});
  return true;
}

void Duplex::Advance(Time now, const Outflow::Emit& emit) {
  if (!peer_end_ && read_ - reported_read_ >= kWindowBytes / 2) Add(kWindow, reported_read_ = read_, {}, now);
  while (!unsent_.empty() && sent_ < peer_has_read_ + kWindowBytes) {
    const ByteQueue::Run run =
        unsent_.Pop(std::min<uint64_t>(Segment::kMostBytes, peer_has_read_ + kWindowBytes - sent_));
    sent_ += run.bytes.size();
    Add(kBytes, run.count, run.bytes, now);
  }
  if (own_end_ && unsent_.empty() && !has_sent_end_) {
    has_sent_end_ = true;
    Add(kEnd, *own_end_, {}, now);
  }
  outflow_.Advance(now, emit);
}

void Duplex::Add(Type type, uint64_t count, std::string_view bytes, Time now) {
  outflow_.Add({}, count, {bytes.data(), static_cast<uint32_t>(bytes.size()), type}, now);
}

}  // namespace manyways
