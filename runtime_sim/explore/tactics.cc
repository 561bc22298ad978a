#include "runtime_sim/explore/tactics.h"

#include <algorithm>
#include <array>

#include "runtime_sim/explore/aimed_faults.h"
#include "runtime_sim/explore/draws.h"

namespace manyways::explore {

// The shares come from the open set of tests/bugs, where rotations find several times as much as the other runs do.
// Mixing many kinds of fault only keeps a protocol from getting anywhere.
Tactics Tactics::Draw(RandomStream& random, bool can_rotate) {
  Tactics tactics;
  uint64_t habits = 1 + random.Below(3);
  if (can_rotate && random.Chance(0.75)) {
    tactics.rotation = QuorumRotation::Style::Draw(random);
    habits = random.Chance(0.35) ? 1 : 0;
  } else if (random.Chance(0.3)) {
    tactics.chance_at_rare_step = DrawScaled(random, 0.005, 0.1);
    for (uint64_t shapes = random.Chance(0.3) ? 0 : 1 + random.Below(4); shapes > 0; --shapes)
      tactics.shapes.push_back(random.Bits());
    habits = random.Below(2);
  }
  if (tactics.rotation || random.Chance(0.5)) tactics.focus = random.Fraction();
  tactics.timers_share = random.Pick(std::array{0.0, 0.03, 0.1});

  for (; habits > 0; --habits) {
    tactics.habits.push_back({.key = random.Bits(),
                              .share = DrawScaled(random, 0.04, 0.25),
                              .chance = random.Pick(std::array{0.3, 0.6, 1.0, 1.0}),
                              .shape = random.Bits()});
  }
  if (!tactics.habits.empty() && (tactics.rotation ? tactics.rotation->lets_stragglers_through : random.Chance(0.3)))
    tactics.habits.front().shape = AimedFaults::kStraggler;
  // A node that restarts at once hardly holds the protocol up, so that can go with anything.
  if (random.Chance(0.25)) {
    tactics.habits.push_back({.key = random.Bits(),
                              .share = DrawScaled(random, 0.07, 0.4),
                              .chance = random.Pick(std::array{0.5, 1.0}),
                              .shape = AimedFaults::kBriefCrash});
  }
  if (random.Chance(0.15)) tactics.chance_after_reply = random.Pick(std::array{0.3, 0.9});

  tactics.gap = DrawScaled(random, 0.05, 0.7);
  tactics.burst = static_cast<uint32_t>(DrawScaled(random, 3, 30));
  tactics.most_down = random.Pick(std::array<uint32_t, 8>{0, 0, 0, 0, 0, 0, 1, UINT32_MAX});
  tactics.chance_to_relieve = random.Pick(std::array{0.0, 0.3, 0.9});
  tactics.chance_to_end_early = random.Pick(std::array{0.0, 0.0, 0.3, 0.7});
  return tactics;
}

Tactics Tactics::Varied(RandomStream& random, bool can_rotate) const {
  Tactics varied = Draw(random, can_rotate);
  if (random.Chance(0.5)) {
    varied.habits = habits;
    return varied;
  }
  const std::vector<Habit> others = varied.habits;
  varied = *this;
  if (!varied.habits.empty() && random.Chance(0.4))
    varied.habits.erase(varied.habits.begin() + random.Below(habits.size()));
  if (!others.empty() && varied.habits.size() < 4) varied.habits.push_back(others.front());
  return varied;
}

}  // namespace manyways::explore
