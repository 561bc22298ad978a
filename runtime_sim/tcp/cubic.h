#pragma once

#include <cstdint>
#include <optional>

#include "api/time.h"

namespace manyways {

// CUBIC's growth of the congestion window after slow start (RFC 9438). Windows are in packets.
class Cubic {
 public:
  // Returns the window after `packets` more have been acknowledged.
  uint32_t Grow(uint32_t window, uint32_t packets, Duration least_round_trip, Time now);
  // Notes a loss at this window, and returns the slow-start threshold.
  uint32_t Reduce(uint32_t window);
  // Keeps the curve from moving on during a time in which nothing was sent.
  void SkipIdleTime(Duration idle, Time now);

 private:
  struct Epoch {
    Time began_at;
    double plateau;             // The window at which the curve is flat.
    double seconds_to_plateau;  // The RFC's K.
    uint32_t reno_window;       // What Reno would have by now.
    double reno_credit = 0;
  };

  uint32_t PacketsPerStep(Epoch& epoch, uint32_t window, uint32_t packets, Time in_a_round_trip) const;

  uint32_t window_at_loss_ = 0;
  uint32_t credit_ = 0;  // The packets that were acknowledged since the window last grew.
  std::optional<Epoch> epoch_;
};

}  // namespace manyways
