#pragma once

#include <cstdint>
#include <string_view>

#include "api/time.h"
#include "runtime_sim/tcp/inflow.h"
#include "runtime_sim/tcp/loss_recovery.h"
#include "runtime_sim/tcp/segment.h"
#include "runtime_sim/tcp/send_queue.h"

namespace manyways {

// The sending end of one direction of a simulated TCP connection. It opens the connection, cuts the messages into
// segments as its own window and the receiver's allow, and notices when the receiver has gone.
class Outflow {
 public:
  // The connection sends nothing before `opens_at`. See HasTimedOut() for `timeout`.
  Outflow(uint64_t name, Time opens_at, Duration timeout);

  // Each of these two may be called before the first Add(). The first makes the messages wait until a greeting of so
  // many bytes has been answered. The second takes over a connection that the other end has opened.
  void Greet(uint64_t bytes);
  void Join(uint64_t receiver_name) { receiver_name_ = receiver_name; }
  // Keeps the connection from timing out while the receiver merely has no room.
  void WaitForRoom() { waits_for_room_ = true; }

  uint64_t name() const { return name_; }
  uint64_t acknowledged_bytes() const { return recovery_.acknowledged(); }
  bool is_idle() const { return receiver_name_ != 0 && acknowledged_bytes() == queue_.end(); }
  // The bytes that count towards the limit of the send queue. As on sockets, those in flight have left it.
  uint64_t queued_bytes() const { return queue_.end() - taken_; }

  // The message must not be ready before the present time.
  void Add(SendQueue::Message message);
  void Acknowledge(const Segment& header, std::string_view bytes, Time now);
  // Sends what is due and fits the windows.
  void Advance(Time now, const EmitSegment& emit);
  // Whether data has waited for the time-out, and the receiver has been silent or has had no room. A connection that
  // other traffic starves still gets its probes answered, and is given much longer.
  bool HasTimedOut(Time now) const { return !is_idle() && now >= Deadline(); }
  // When to call Advance() and HasTimedOut() next, unless a segment arrives first.
  Time NextDue() const;

 private:
  // The end of what may be sent for the first time.
  uint64_t SendableEnd() const;
  bool HasUnsent(Time now) const { return recovery_.sent() < SendableEnd() && ReadyAt() <= now; }
  Time ReadyAt() const { return queue_.At(recovery_.sent()).ready_at; }
  // Sends one segment from the beginning of `span`, in up to `packets` new packets. Returns false if none fits.
  bool Send(Scoreboard::Span span, uint32_t packets, Time now, const EmitSegment& emit);
  void SendTailProbe(Time now, const EmitSegment& emit);
  void Open(Time now, const EmitSegment& emit);
  Time Deadline() const;
  Time ProbeDue() const;

  uint64_t name_;
  uint64_t receiver_name_ = 0;  // Zero until the opening is acknowledged.
  Time opens_at_;               // When the next kOpen is due.
  bool has_sent_opening_ = false;
  uint64_t greeting_bytes_ = 0;

  SendQueue queue_;
  LossRecovery recovery_;
  Time advanced_at_;
  uint64_t taken_ = 0;
  uint64_t window_end_ = Inflow::kFirstWindowBytes;
  bool sends_single_packets_ = false;

  // The last packet, which the segments of the same instant may fill up.
  Time packet_sent_at_ = Time::min();
  uint32_t packet_room_ = 0;
  bool packet_survives_ = true;

  Duration timeout_;
  bool waits_for_room_ = false;
  Time progress_at_;
  Time heard_at_;
  Time probed_at_;
};

}  // namespace manyways
