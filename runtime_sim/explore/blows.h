#pragma once

#include <cstdint>
#include <vector>

#include "api/random.h"
#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/explore/fault_rules.h"
#include "runtime_sim/explore/step.h"

namespace manyways::explore {

// Draws blows. A blow is one or two faults that are aimed at a step which has just run: at its node, at the messages
// that it has sent, or at the peers that it has dealt with.
class BlowDrawer {
 public:
  BlowDrawer(const Scenario& scenario, const FaultRules& rules, RandomStream& random)
      : scenario_(scenario), rules_(rules), random_(random) {}

  // The protocol's timers tell how long a fault must last for the nodes to notice it.
  void NoteTimer(Duration delay);
  // Returns about as long as the protocol needs to recover from a fault.
  Duration RecoveryTime() const;

  // Returns faults without their `at`, or none. Blows with the same `key` have the same kind, aim and rough length.
  std::vector<config::Fault> Draw(uint64_t key, const Step& step);
  // Returns faults that cut the step's role into new parts. Blows with the same `key` cut in the same manner.
  std::vector<config::Fault> DrawSplit(uint64_t key, const Step& step);

 private:
  void Crash(const Step& step);
  void Partition(const Step& step);
  void AimAtMessages(config::FaultKind kind, const Step& step);
  void Hinder(config::FaultKind kind, const Step& step);

  // Adds a fault for those of `members` that may be victims. If there are none, Draw() leaves it out.
  config::Fault& Add(const std::vector<uint32_t>& members, Duration lasts);
  uint32_t DrawVictim(const Step& step);
  // The other members of the role, or a sample of a large one.
  std::vector<uint32_t> FellowsOf(uint32_t member);
  std::vector<uint32_t> SomeOf(std::vector<uint32_t> members);
  Duration DrawLength(double chance_of_brief);

  const Scenario& scenario_;
  const FaultRules& rules_;
  RandomStream& random_;
  RandomStream shape_;
  std::vector<Duration> timers_;  // One for each power of two that has occurred, in ascending order.
  uint64_t timer_magnitudes_ = 0;
  std::vector<config::Fault> faults_;
};

}  // namespace manyways::explore
