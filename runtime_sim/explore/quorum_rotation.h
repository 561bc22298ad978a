#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "api/random.h"
#include "runtime_core/scenario/scenario.h"
#include "runtime_sim/explore/fault_rules.h"
#include "runtime_sim/explore/step.h"

namespace manyways::explore {

// Lets only a bare majority of one role work together, and changes that majority in *turns*. A quorum protocol is safe
// because any two majorities share a node, so the next majority often shares just one with the last, the *pivot*.
// Whatever that node has got wrong or forgotten, no other can then put right.
class QuorumRotation {
 public:
  // How one run rotates.
  struct Style {
    static Style Draw(RandomStream& random);

    // When a turn ends.
    double pace = 1;                 // It scales the time for which a majority may work.
    double chance_to_interrupt = 0;  // At each kind of rare step.
    uint64_t interrupts_key = 0;     // It chooses traits at which an interruption is far likelier.
    double interrupts_share = 0;     // Of all traits.
    double chance_to_hurry = 0;      // That the turn ends at one of its first facts.

    // Who has the next turn.
    double chance_to_pivot = 1;
    double chance_of_more = 0;  // Than a bare majority.

    // How the others are kept out. By default, the messages between the two sides are lost.
    double chance_to_crash = 0;
    double chance_to_hold = 0;
    double chance_to_delay = 0;
    double chance_of_one_way = 0;
    double chance_of_bridge = 0;           // That one of the majority still reaches them.
    double chance_of_other_role = 0;       // That they are cut off from another role too.
    double chance_to_spare_own_role = 0;   // If so.
    bool lets_stragglers_through = false;  // Whether the messages that are on their way still arrive.

    // Who restarts as a turn begins.
    double chance_to_restart = 0;  // The pivot, or at times the whole majority.
    double chance_to_restart_other_role = 0;
  };

  // Returns whether the role is large enough to have a minority, and whether the rules allow faults that keep one out.
  static bool CanRotate(MemberRange role, const FaultRules& rules);

  QuorumRotation(const Scenario& scenario, const FaultRules& rules, const Style& style, MemberRange role,
                 RandomStream& random)
      : scenario_(scenario), rules_(rules), style_(style), role_(role), random_(random) {}

  // Returns whether the present turn ends with this step. Before the first turn, it does. `rarity` is the Census's.
  bool EndsTurn(const Step& step, double rarity);
  // Begins a turn, and returns its faults without their `at`. `lags` tells how far behind each member is likely to be.
  std::vector<config::Fault> NextTurn(const Step& step, const std::map<uint32_t, double>& lags, Duration recovery_time);
  // The members whose turn it is, with the pivot first.
  const std::vector<uint32_t>& majority() const { return majority_; }

 private:
  // Returns the members of the role, or a sample of a large one, with the next majority first.
  std::vector<uint32_t> Order(const Step& step, const std::map<uint32_t, double>& lags);
  // Returns the members from which the minority is to be cut off.
  std::vector<uint32_t> OtherSide();
  void KeepOut(std::vector<uint32_t> minority, Duration recovery_time, std::vector<config::Fault>& faults);
  void Restart(std::vector<config::Fault>& faults);

  const Scenario& scenario_;
  const FaultRules& rules_;
  const Style style_;
  const MemberRange role_;
  RandomStream& random_;

  // The present turn.
  std::vector<uint32_t> majority_;
  std::vector<uint64_t> passed_over_;  // The signatures at which it might have ended.
  Time deadline_;
  Time counts_facts_from_;
  uint32_t facts_left_ = 0;
  bool hurries_ = false;
};

}  // namespace manyways::explore
