#pragma once

#include <cstdint>

#include "api/time.h"
#include "runtime_sim/tcp/congestion_window.h"
#include "runtime_sim/tcp/round_trip.h"
#include "runtime_sim/tcp/scoreboard.h"
#include "runtime_sim/tcp/segment.h"

namespace manyways {

// Decides how many packets a sender may send, and which to send again. It ties the Scoreboard to the CongestionWindow,
// and has the timers for a tail loss probe (RFC 8985) and for a retransmission (RFC 6298).
class LossRecovery {
 public:
  const Scoreboard& scoreboard() const { return scoreboard_; }
  RoundTrip& round_trip() { return round_trip_; }
  const RoundTrip& round_trip() const { return round_trip_; }
  uint32_t window() const { return window_.packets(); }
  // How many more packets the window allows.
  uint32_t room() const { return window() - std::min(window(), scoreboard_.in_flight()); }
  uint64_t acknowledged() const { return acknowledged_; }
  uint64_t sent() const { return sent_; }

  // Returns whether the acknowledgement shows that new data has arrived.
  bool Acknowledge(const Segment& header, const Feedback& feedback, Time now);
  // Acts on the timers that are due. Returns true if one packet is to be sent as a probe, even beyond the window.
  bool RunTimers(Time now);
  Time NextDue() const;

  // A burst of sending is BeginBurst(), a NoteSent() for each segment, and EndBurst().
  void BeginBurst(Time now);
  void NoteSent(const Segment& segment, Time now);
  void EndBurst(bool has_more, Time now);

 private:
  enum class Phase : uint8_t { kOpen, kFastRecovery, kAfterTimeout };

  bool WasRetryNeedless(const Segment& header, const Feedback& feedback);
  bool DetectLosses(Time now);
  void BeginEpisode(Phase phase);
  Time ProbeDue() const;

  Scoreboard scoreboard_;
  CongestionWindow window_;
  RoundTrip round_trip_;
  uint64_t acknowledged_ = 0;
  uint64_t sent_ = 0;
  uint32_t selected_packets_ = 0;  // Acknowledged beyond a gap, since there last was none.
  uint64_t selected_end_ = 0;
  uint32_t burst_packets_ = 0;
  Time timer_began_at_;
  Time active_at_;  // When new data was last sent or acknowledged.

  // An episode lasts until all that was sent before its first loss is acknowledged.
  Phase phase_ = Phase::kOpen;
  uint64_t episode_end_ = 0;
  Time first_retry_at_ = Time::max();
  uint64_t first_retry_offset_ = UINT64_MAX;  // Until that retry has been judged.
  uint32_t undisputed_retries_ = 0;           // In packets. Those that have not proved to be duplicates.

  uint64_t probe_end_ = 0;  // While a probe is out, what had been sent before it.
  Time probe_retried_at_ = Time::max();
};

}  // namespace manyways
