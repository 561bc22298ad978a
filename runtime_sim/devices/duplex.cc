#include "runtime_sim/devices/duplex.h"

#include <string>
#include <utility>

namespace manyways {

void Duplex::Write(std::string_view bytes, uint64_t count, Time ready_at) {
  if (!bytes.empty()) outflow_.Add({{.count = count}, std::string(bytes), 0, ready_at});
}

// As TCP's FIN does, the end takes the place of one byte.
void Duplex::End(uint64_t count, Time ready_at) {
  if (!std::exchange(has_ended_, true)) outflow_.Add({{.ends_message = true, .count = count}, {}, 1, ready_at});
}

bool Duplex::Take(const Segment& segment, std::string_view bytes, Time now, const EmitSegment& emit) {
  if (segment.kind == Segment::Kind::kAcknowledgement) {
    if (segment.sender_name != outflow_.name()) return true;
    outflow_.Acknowledge(segment, bytes, now);
    is_open_ = is_open_ || !dials_;
    return true;
  }
  const bool opens = segment.kind == Segment::Kind::kOpen;
  if (opens && !inflow_) inflow_.emplace(segment.sender_name, outflow_.name());
  if (!inflow_ || segment.sender_name != inflow_->sender_name()) return false;
  if (!opens && segment.receiver_name != inflow_->name()) return false;
  is_open_ = is_open_ || dials_ || !opens;
  const auto deliver = [&](const Segment& part, std::string_view its_bytes) {
    if (peer_end_) return;
    part.ends_message ? static_cast<void>(peer_end_ = part.count) : received_.Push(its_bytes, part.count);
  };
  inflow_->Take(segment, bytes, false, now, deliver, emit);
  return true;
}

void Duplex::Advance(Time now, const EmitSegment& emit) {
  if (inflow_ && inflow_->unread_bytes() > received_.size()) {
    inflow_->NoteRead(inflow_->unread_bytes() - received_.size(), emit);
  }
  if (inflow_) inflow_->Advance(now, emit);
  outflow_.Advance(now, emit);
}

}  // namespace manyways
