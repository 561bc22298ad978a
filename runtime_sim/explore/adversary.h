#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "api/random.h"
#include "runtime_sim/explore/blows.h"
#include "runtime_sim/explore/live_faults.h"
#include "runtime_sim/explore/tactics.h"

namespace manyways::explore {

// When a run gets faults beyond those that it starts with.
struct Attack {
  Tactics tactics = {};
  uint64_t key = 0;  // Of its random draws.
  Time from = {};
  Time until = {};
  bool strikes_at_once = false;  // Whether the first step from `from` on gets a blow for sure.
};

// Carries out an attack: it watches the steps of a run, and answers some with blows. They come in bursts, between which
// the protocol has time to recover, and to show what the burst has done to it.
class Adversary {
 public:
  Adversary(const Scenario& scenario, const FaultRules& rules, const Attack& attack, LiveFaults& faults);

  // `rarity` is the StepCensus's. Call it between two events, at the time of the step.
  void Answer(const Step& step, double rarity);
  Duration RecoveryTime() const { return blows_.RecoveryTime(); }

 private:
  // Returns the key of the blow that the step gets, if any.
  std::optional<uint64_t> ChooseBlow(const Step& step, double rarity);
  void Strike(uint64_t blow, const Step& step);
  void Split(const Step& step);
  // Ends outages until the fault would not have too many members down. Returns false if that cannot be done.
  bool MakeRoomFor(const config::Fault& fault, Time now);
  Duration DrawGap();

  const Scenario& scenario_;
  const FaultRules& rules_;
  const Attack& attack_;
  LiveFaults& faults_;
  RandomStream random_;
  BlowDrawer blows_;
  bool must_strike_;
  Time calm_until_;
  Time next_common_blow_;
  uint32_t blows_in_burst_ = 0;
  std::optional<MemberRange> focus_;
  std::vector<size_t> split_;  // The faults of the present split.
  Time next_split_;
  std::vector<std::pair<size_t, uint64_t>> ending_;  // Faults, each with the number of rare steps that it has left.
};

}  // namespace manyways::explore
