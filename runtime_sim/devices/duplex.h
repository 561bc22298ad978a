#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime_sim/devices/byte_queue.h"
#include "runtime_sim/devices/inflow.h"
#include "runtime_sim/devices/outflow.h"

namespace manyways {

// One end of a simulated TCP connection that carries bytes both ways: an Outflow and an Inflow, and the flow control
// between them. Each direction is opened by a kOpen segment of its own, which amounts to TCP's three-way handshake.
class Duplex {
 public:
  // How many bytes one end may send beyond those that the other has passed on, like a kernel's receive buffer.
  static constexpr uint64_t kWindowBytes = 256 << 10;

  // `name` and `timeout` are the Outflow's.
  Duplex(uint64_t name, bool dials, Time now, Duration timeout) : dials_(dials), outflow_(name, now, timeout) {}

  bool is_open() const { return is_open_; }

  // Sending. `count` travels with the bytes, or with their end.
  void Write(std::string_view bytes, uint64_t count) { unsent_.Push(bytes, count); }
  void End(uint64_t count) { own_end_ = own_end_.value_or(count); }
  // The bytes that the other end has not acknowledged.
  uint64_t queued_bytes() const { return unsent_.size() + outflow_.queued_bytes(); }
  // Whether the other end has acknowledged everything up to End().
  bool is_flushed() const { return has_sent_end_ && queued_bytes() == 0; }

  // Receiving.
  uint64_t readable_bytes() const { return received_.size(); }
  ByteQueue::Run Read(uint64_t most);
  // The count of the other end's End(), once that and all bytes before it have arrived.
  std::optional<uint64_t> peer_end() const { return peer_end_; }
  // Acts as if the other end had ended after the bytes that have arrived.
  void CutShort() { peer_end_ = peer_end_.value_or(0); }

  // Takes a kOpen, kData or kAcknowledgement segment. Returns false if it shows that the other end has been replaced.
  bool Take(const Segment& segment, std::string_view bytes, Time now, const Outflow::Emit& emit);
  // These three are as the Outflow's.
  void Advance(Time now, const Outflow::Emit& emit);
  bool HasTimedOut(Time now) const { return outflow_.HasTimedOut(now); }
  Time NextDue() const { return outflow_.NextDue(); }

 private:
  // The types of the Outflow's messages, each of which fits one segment. A kWindow's count is how many bytes its sender
  // has read in all.
  enum Type : uint8_t { kBytes, kEnd, kWindow };

  void Add(Type type, uint64_t count, std::string_view bytes, Time now);

  bool dials_;
  bool is_open_ = false;
  Outflow outflow_;
  std::optional<Inflow> inflow_;

  ByteQueue unsent_;
  uint64_t sent_ = 0;
  uint64_t peer_has_read_ = 0;
  std::optional<uint64_t> own_end_;
  bool has_sent_end_ = false;

  ByteQueue received_;
  uint64_t read_ = 0;
  uint64_t reported_read_ = 0;
  std::optional<uint64_t> peer_end_;
};

}  // namespace manyways
