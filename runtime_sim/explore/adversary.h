#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "api/random.h"
#include "runtime_sim/explore/aimed_faults.h"
#include "runtime_sim/explore/census.h"
#include "runtime_sim/explore/fault_endings.h"
#include "runtime_sim/explore/live_faults.h"
#include "runtime_sim/explore/tactics.h"

namespace manyways::explore {

// When a run gets faults beyond those that it starts with.
struct Attack {
  Tactics tactics = {};
  uint64_t key = 0;  // Of its random draws.
  Time from = {};
  Time until = {};
  bool strikes_at_once = false;  // Whether the first step from `from` on gets a fault for sure.
};

// Carries out an attack: it watches the steps of a run, and answers some with a new turn of the rotation, or with aimed
// faults. Those come in bursts, between which the protocol has time to show what the burst has done to it.
class Adversary {
 public:
  Adversary(const Scenario& scenario, const FaultRules& rules, const Census& census, const Attack& attack,
            LiveFaults& faults);

  // `rarity` is the Census's. Call it between two events, at the time of the step.
  void Answer(const Step& step, double rarity);
  Duration RecoveryTime() const { return scales_.RecoveryTime(attack_.tactics.timers_share); }

 private:
  // Returns the shape of the fault that the step gets, if any.
  std::optional<uint64_t> ChooseShape(const Step& step, double rarity);
  void Strike(uint64_t shape, const Step& step);
  void Rotate(const Step& step);
  // Keeps only to the scenario's limit on outages, and not to that of the tactics.
  std::optional<size_t> InjectIfAllowed(config::Fault fault, Time now);
  // Ends outages until the fault would not have too many members down. Returns false if that cannot be done.
  bool MakeRoomFor(const config::Fault& fault, Time now);
  Duration DrawGap();
  // Chooses a role that suits the tactics, by a `lot` between 0 and 1. Those with more signatures are the likelier.
  MemberRange ChooseRole(double lot) const;

  const Scenario& scenario_;
  const FaultRules& rules_;
  const Census& census_;
  const Attack& attack_;
  LiveFaults& faults_;
  RandomStream random_;
  TimeScales scales_;
  AimedFaults aimed_;
  bool must_strike_;
  bool is_over_ = false;
  Time calm_until_;
  Time next_common_strike_;
  uint32_t strikes_in_burst_ = 0;
  std::optional<MemberRange> focus_;
  std::optional<QuorumRotation> rotation_;
  std::vector<size_t> turn_;  // The faults of the rotation's present turn.
  FaultEndings endings_;
};

}  // namespace manyways::explore
