#include "runtime_sim/explore/fault_endings.h"

#include <algorithm>
#include <array>
#include <utility>

#include "runtime_sim/explore/draws.h"

namespace manyways::explore {

void FaultEndings::Add(size_t fault, uint32_t type, RandomStream& random) {
  using enum Cue;
  const Cue cue = type == 0
                      ? kRareStep
                      : random.Pick(std::array{kRareStep, kRareStepOfVictim, kRestartOfVictim, kSuccessor, kSuccessor});
  const double most = cue == kRareStep ? 30 : cue == kRareStepOfVictim ? 10 : cue == kSuccessor ? 3 : 1;
  endings_.push_back({fault, cue, static_cast<uint32_t>(DrawScaled(random, 1, most)), type});
}

void FaultEndings::Take(const Step& step, bool is_rare) {
  std::erase_if(endings_, [&](Ending& ending) {
    if (IsCue(ending, step, is_rare) && --ending.cues_left == 0) faults_.End(step.time, ending.fault);
    return faults_.EndOf(ending.fault) <= step.time + 1ns;
  });
}

bool FaultEndings::IsCue(Ending& ending, const Step& step, bool is_rare) const {
  const auto is_victim = [&](uint32_t member) {
    return std::ranges::binary_search(faults_[ending.fault].nodes(), member);
  };
  switch (ending.cue) {
    case Cue::kRareStep:
      return is_rare;
    case Cue::kRareStepOfVictim:
      return is_rare && is_victim(step.member);
    case Cue::kRestartOfVictim:
      return step.input == TraceRecord::Kind::kStart && is_victim(step.member);
    case Cue::kSuccessor:
      ending.has_victim_changed |= is_rare && is_victim(step.member);
      const auto is_successor = [&](const Step::Sent& sent) { return sent.type == ending.type && is_victim(sent.to); };
      return std::ranges::any_of(step.sent, is_successor) && std::exchange(ending.has_victim_changed, false);
  }
  return false;
}

}  // namespace manyways::explore
