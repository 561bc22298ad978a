#pragma once

#include <cstdint>

#include "api/time.h"
#include "runtime_sim/tcp/cubic.h"
#include "runtime_sim/tcp/hybrid_start.h"
#include "runtime_sim/tcp/round_trip.h"

namespace manyways {

// How many packets a sender may have in flight: slow start (RFC 5681 and 6928), CUBIC, proportional rate reduction
// after a loss (RFC 6937), and the decay of a window that is not used (RFC 2861).
class CongestionWindow {
 public:
  static constexpr uint32_t kFirstPackets = 10;

  uint32_t packets() const { return packets_; }

  // Call it after sending. `is_full` says whether the window has held data back.
  void NoteSent(uint32_t sent, uint32_t in_flight, bool is_full, Duration timeout, Time now);
  // Call it before sending with nothing in flight.
  void NoteIdle(Duration timeout, Time now);
  // Takes an acknowledgement outside of fast recovery.
  void Grow(const HybridStart::Acknowledgement& news, bool trusts_delays, Time now);

  // Fast recovery. Between the first and the last, Recover() takes the acknowledgements.
  void BeginRecovery();
  void Recover(uint32_t delivered, uint32_t in_flight, bool is_going_well);
  void EndRecovery() { packets_ = threshold_; }
  // `is_new_loss` is false if the window has already been reduced for this loss.
  void NoteTimeout(bool is_new_loss);
  // Takes back the last reduction, which was for a packet that was only late.
  void Undo();

 private:
  bool is_in_slow_start() const { return packets_ < threshold_; }
  void Reduce();
  void RememberInThreshold();

  uint32_t packets_ = kFirstPackets;
  uint32_t threshold_ = UINT32_MAX;
  Cubic cubic_;
  HybridStart hybrid_start_;

  // How much of the window has been used lately.
  Time sent_at_;
  Time full_at_;
  Time measured_since_;
  uint32_t most_in_flight_ = 0;

  // From before the last reduction, and what has happened since.
  uint32_t packets_before_ = kFirstPackets;
  uint32_t threshold_before_ = UINT32_MAX;
  uint64_t delivered_ = 0;
  uint64_t sent_ = 0;
};

}  // namespace manyways
