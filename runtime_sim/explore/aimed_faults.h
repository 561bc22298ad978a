#pragma once

#include <cstdint>
#include <vector>

#include "api/random.h"
#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/explore/fault_rules.h"
#include "runtime_sim/explore/step.h"
#include "runtime_sim/explore/time_scales.h"

namespace manyways::explore {

// Draws one or two faults that are aimed at a step which has just run: at its node, at the messages that it has sent,
// or at the peers that it has dealt with.
class AimedFaults {
 public:
  // The shape of a crash of the step's node that is over before the others notice.
  static constexpr uint64_t kBriefCrash = 0;
  // The shape that has one type of the step's messages arrive much later, or again much later.
  static constexpr uint64_t kStraggler = 1;

  AimedFaults(const Scenario& scenario, const FaultRules& rules, const TimeScales& scales, RandomStream& random)
      : scenario_(scenario), rules_(rules), scales_(scales), random_(random) {}

  // Returns faults without their `at`, or none. Those of one `shape` have the same kind, aim and rough length.
  std::vector<config::Fault> Draw(uint64_t shape, const Step& step);

 private:
  void Crash(const Step& step);
  void Partition(const Step& step);
  void AimAtMessages(config::FaultKind kind, const Step& step, bool is_straggler = false);
  void Hinder(config::FaultKind kind, const Step& step);

  // Adds a fault for those of `members` that may be victims. If there are none, Draw() leaves it out.
  config::Fault& Add(const std::vector<uint32_t>& members, Duration lasts);
  uint32_t DrawVictim(const Step& step);
  std::vector<uint32_t> FellowsOf(uint32_t member);
  std::vector<uint32_t> SomeOf(std::vector<uint32_t> members);
  Duration DrawLength(double chance_of_brief);

  const Scenario& scenario_;
  const FaultRules& rules_;
  const TimeScales& scales_;
  RandomStream& random_;
  RandomStream shape_;
  std::vector<config::Fault> faults_;
};

}  // namespace manyways::explore
