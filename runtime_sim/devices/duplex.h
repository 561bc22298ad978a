#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime_sim/devices/byte_queue.h"
#include "runtime_sim/tcp/inflow.h"
#include "runtime_sim/tcp/outflow.h"

namespace manyways {

// One end of a simulated TCP connection that carries bytes both ways: an Outflow and an Inflow. Each direction is
// opened by a kOpen segment of its own, which amounts to TCP's three-way handshake.
class Duplex {
 public:
  // The other arguments are the Outflow's.
  Duplex(uint64_t name, bool dials, Time opens_at, Duration timeout)
      : dials_(dials), outflow_(name, opens_at, timeout) {
    outflow_.WaitForRoom();
  }

  bool is_open() const { return is_open_; }

  // Sending. `count` travels with the bytes, or with their end. Neither leaves before `ready_at`.
  void Write(std::string_view bytes, uint64_t count, Time ready_at);
  void End(uint64_t count, Time ready_at);
  uint64_t queued_bytes() const { return outflow_.queued_bytes(); }
  uint64_t acknowledged_bytes() const { return outflow_.acknowledged_bytes(); }
  // Whether the other end has acknowledged everything up to End().
  bool is_flushed() const { return has_ended_ && outflow_.is_idle(); }

  // Receiving.
  uint64_t readable_bytes() const { return received_.size(); }
  ByteQueue::Run Read(uint64_t most) { return received_.Pop(most); }
  // The count of the other end's End(), once that and all bytes before it have arrived.
  std::optional<uint64_t> peer_end() const { return peer_end_; }
  // Acts as if the other end had ended after the bytes that have arrived.
  void CutShort() { peer_end_ = peer_end_.value_or(0); }

  // Takes any segment but a kClose or a kReset. Returns false if it shows that the other end has been replaced.
  bool Take(const Segment& segment, std::string_view bytes, Time now, const EmitSegment& emit);
  // These three are as the Outflow's.
  void Advance(Time now, const EmitSegment& emit);
  bool HasTimedOut(Time now) const { return outflow_.HasTimedOut(now); }
  Time NextDue() const { return std::min(outflow_.NextDue(), inflow_ ? inflow_->NextDue() : Time::max()); }

 private:
  bool dials_;
  bool is_open_ = false;
  bool has_ended_ = false;
  Outflow outflow_;
  std::optional<Inflow> inflow_;
  ByteQueue received_;
  std::optional<uint64_t> peer_end_;
};

}  // namespace manyways
