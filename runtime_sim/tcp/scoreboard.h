#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <utility>

#include "api/time.h"

namespace manyways {

// What a sender has sent and has not seen acknowledged, and which of that it takes for lost. A packet is lost once a
// later one has arrived, and it is overdue by more than reordering explains (RACK, RFC 8985).
class Scoreboard {
 public:
  struct Span {
    uint64_t begin;
    uint64_t end;
  };

  bool empty() const { return first_tries_.empty() && retries_.empty() && lost_.empty(); }
  uint32_t in_flight() const { return in_flight_; }
  bool has_seen_reordering() const { return slowest_overtaken_ > 0s; }
  std::optional<Span> FirstLost() const;
  // Returns the last of what is in flight for the first time.
  std::optional<Span> LastSent() const;

  // The span of a retry must lie within one that was sent before.
  void NoteSent(Span span, uint32_t packets, bool is_retry, Time now);
  // Returns how many packets are acknowledged for the first time.
  uint32_t Acknowledge(Span span);
  // Notes the arrival of the segment that ends at `end` and was sent at `sent_at`.
  void NoteArrival(Time sent_at, uint64_t end, Time now);

  // Returns whether it has found a new loss. `margin` is the allowance for reordering that has not been seen yet.
  bool DetectLosses(Duration margin, Time now);
  // When DetectLosses() will find the next loss, unless an acknowledgement comes first.
  Time next_loss_at() const { return next_loss_at_; }
  void LoseAll();
  // Takes the lost packets to be in flight again.
  void UndoLosses();

 private:
  struct Sending {
    uint64_t end;
    uint32_t packets;
    Time sent_at;
  };
  using Sendings = std::map<uint64_t, Sending>;  // By their first byte.

  // Removes the span from `sendings`, and returns how many packets that takes away.
  static uint32_t Remove(Span span, Sendings& sendings);
  bool DetectLossesIn(Sendings& sendings, Duration wait, Time now);

  Sendings first_tries_;  // Their order by offset is also that by time.
  Sendings retries_;
  Sendings lost_;
  uint32_t in_flight_ = 0;

  // Of the segments that have arrived, the one that was sent last: when, its end, and its round trip.
  std::pair<Time, uint64_t> latest_ = {Time::min(), 0};
  Duration latest_round_trip_{};
  Duration slowest_overtaken_{};  // The longest round trip of a segment that a later one has overtaken.
  uint32_t losses_since_reordering_ = 0;
  Time next_loss_at_ = Time::max();
};

}  // namespace manyways
