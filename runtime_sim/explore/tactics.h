#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "api/random.h"
#include "api/time.h"
#include "runtime_sim/explore/step.h"

namespace manyways::explore {

// Draws a number whose order of magnitude is uniform.
double DrawScaled(RandomStream& random, double least, double most);

// How one run chooses its faults as it goes. As in swarm testing, each run has a few habits and sticks to them, since a
// deep bug often needs the same blow several times. A branch may inherit the tactics of the run that it branches from.
struct Tactics {
  // Answers the steps that have one of a few traits, such as sending some type of message, with the same kind of blow.
  struct Habit {
    bool AppliesTo(const Step& step) const;

    uint64_t key;  // It chooses the traits.
    double share;  // Of all traits.
    double chance;
    uint64_t blow;  // The key from which the blow's shape is drawn.
  };

  static Tactics Draw(RandomStream& random);
  // Returns these tactics with one part drawn anew.
  Tactics Varied(RandomStream& random) const;

  std::vector<Habit> habits;
  std::vector<uint64_t> blows;  // For the other faults. If it is empty, each has a new shape.
  double chance_at_rare_step = 0;
  double gap = 1;                  // The mean time between the faults at common steps, as a share of the longest fault.
  uint32_t burst = 1;              // The faults between two calm periods.
  uint32_t most_down = 0;          // Of each role. Zero stands for a minority.
  double chance_to_relieve = 0;    // That a new outage ends an earlier one.
  double chance_to_end_early = 0;  // That a fault ends at one of the next rare steps.
  uint64_t splits = 0;             // The key of the splits that follow one another throughout. Zero stands for none.
  double chance_to_split = 0;      // At a rare step.
  std::optional<double> focus;     // Chooses the role at whose steps all blows fall.
};

}  // namespace manyways::explore
