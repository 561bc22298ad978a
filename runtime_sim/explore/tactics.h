#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "api/random.h"
#include "runtime_sim/explore/quorum_rotation.h"

namespace manyways::explore {

// How one run chooses its faults as it goes. As in swarm testing, each run has a few habits and sticks to them, since a
// deep bug often needs the same fault several times. A branch may inherit the tactics of the run that it branches from.
struct Tactics {
  // Answers the steps that have one of a few traits, such as sending some type of message, with one shape of fault.
  struct Habit {
    uint64_t key;  // It chooses the traits.
    double share;  // Of all traits.
    double chance;
    uint64_t shape;  // For AimedFaults::Draw().
  };

  // `can_rotate` tells whether the scenario has a role for a rotation.
  static Tactics Draw(RandomStream& random, bool can_rotate);
  // Returns these tactics with one part drawn anew.
  Tactics Varied(RandomStream& random, bool can_rotate) const;

  std::optional<QuorumRotation::Style> rotation;
  std::optional<double> focus;  // Chooses the role that rotates, and at whose steps the faults aim.
  double timers_share = 0;      // For TimeScales::RecoveryTime().

  std::vector<Habit> habits;
  double chance_after_reply = 0;   // That a node restarts just after a rare step which has sent one message.
  double chance_at_rare_step = 0;  // Of a fault that no habit asks for.
  std::vector<uint64_t> shapes;    // Those of such faults. If it is empty, each has a new one.

  double gap = 1;                  // The mean time between the faults at common steps, as a share of the longest fault.
  uint32_t burst = 1;              // The faults between two calm periods.
  uint32_t most_down = 0;          // Of each role. Zero stands for a minority.
  double chance_to_relieve = 0;    // That a new outage ends an earlier one.
  double chance_to_end_early = 0;  // That a fault ends at one of the next rare steps.
};

}  // namespace manyways::explore
