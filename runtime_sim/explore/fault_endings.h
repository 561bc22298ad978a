#pragma once

#include <cstdint>
#include <vector>

#include "api/random.h"
#include "runtime_sim/explore/live_faults.h"
#include "runtime_sim/explore/step.h"

namespace manyways::explore {

// Ends faults at the moments at which that is likeliest to confuse the nodes, instead of after a drawn time.
class FaultEndings {
 public:
  explicit FaultEndings(LiveFaults& faults) : faults_(faults) {}

  // Draws the moment for a fault that has just been injected. `type` is that of the messages which it holds, or zero.
  void Add(size_t fault, uint32_t type, RandomStream& random);
  void Take(const Step& step, bool is_rare);

 private:
  enum class Cue : uint8_t {
    kRareStep,
    kRareStepOfVictim,
    kRestartOfVictim,
    // After a rare step of the victim, a new message of the held type is sent to it. The old one arrives in its place.
    kSuccessor,
  };
  struct Ending {
    size_t fault;
    Cue cue;
    uint32_t cues_left;
    uint32_t type;
    bool has_victim_changed = false;
  };

  // Returns whether the step is a cue for the ending.
  bool IsCue(Ending& ending, const Step& step, bool is_rare) const;

  LiveFaults& faults_;
  std::vector<Ending> endings_;
};

}  // namespace manyways::explore
