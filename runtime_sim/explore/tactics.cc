#include "runtime_sim/explore/tactics.h"

#include <algorithm>
#include <array>

namespace manyways::explore {

double DrawScaled(RandomStream& random, double least, double most) {
  return least * NaturalExp(NaturalLog(most / least) * random.Fraction());
}

bool Tactics::Habit::AppliesTo(const Step& step) const {
  return std::ranges::any_of(step.traits, [&](uint64_t trait) { return RandomStream(key, trait).Chance(share); });
}

Tactics Tactics::Draw(RandomStream& random) {
  Tactics tactics;
  for (uint64_t habits = random.Below(4); habits > 0; --habits) {
    tactics.habits.push_back({.key = random.Bits(),
                              .share = DrawScaled(random, 0.04, 0.25),
                              .chance = random.Pick(std::array{0.3, 0.6, 1.0, 1.0}),
                              .blow = random.Bits()});
  }
  for (uint64_t blows = random.Chance(0.5) ? 0 : 1 + random.Below(4); blows > 0; --blows)
    tactics.blows.push_back(random.Bits());
  tactics.chance_at_rare_step = random.Chance(0.2) ? 0 : DrawScaled(random, 0.02, 0.3);
  tactics.gap = DrawScaled(random, 0.02, 0.7);
  tactics.burst = static_cast<uint32_t>(DrawScaled(random, 3, 30));
  tactics.most_down = random.Pick(std::array<uint32_t, 6>{0, 0, 0, 0, 1, UINT32_MAX});
  tactics.chance_to_relieve = random.Pick(std::array{0.0, 0.3, 0.9});
  tactics.chance_to_end_early = random.Pick(std::array{0.0, 0.3, 0.7});
  if (random.Chance(0.7)) tactics.focus = random.Fraction();
  if (random.Chance(0.5)) {
    tactics.splits = random.Bits();
    tactics.chance_to_split = DrawScaled(random, 0.03, 0.3);
    tactics.chance_at_rare_step /= 3;
    tactics.habits.resize(std::min<size_t>(tactics.habits.size(), 1));
  }
  return tactics;
}

Tactics Tactics::Varied(RandomStream& random) const {
  Tactics varied = Draw(random);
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
