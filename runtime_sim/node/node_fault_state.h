#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <queue>
#include <utility>
#include <vector>

#include "runtime_sim/events/event.h"
#include "runtime_sim/faults/active_faults.h"
#include "runtime_sim/faults/known_moves.h"
#include "runtime_sim/faults/skewed_clock.h"

namespace manyways {

// What an Event::Kind::kFault asks of its node, in the order in which a node takes the steps of one instant.
enum class FaultStep : uint8_t {
  kEnd,          // End the faults whose time is up.
  kWatch,        // Arm a fault's trigger.
  kEndWatch,     // Disarm it.
  kBegin,        // Put a fault in force.
  kRelease,      // Pass on the earliest DelayedPacket.
  kResume,       // Run one input that has waited for a pause to end.
  kLearnMove,    // The event's sender has moved.
  kConfirmMove,  // The event's sender has learnt of this member's move. The event's type is how many messages it had
                 // sent.
};

// `fault` is the fault's index in the plan, or the number of a move.
inline Event FaultEvent(Time time, uint32_t node, FaultStep step, uint32_t fault = 0) {
  return {.time = time, .node = node, .count = static_cast<uint64_t>(step) << 32 | fault, .kind = Event::Kind::kFault};
}

// A datagram that a fault has delayed. It is outside the node, so it survives the node's crash.
struct DelayedPacket {
  bool is_outgoing;
  Caller other_end;
  uint64_t count;
  internal::PayloadCopy payload;
};

// An input that waits for a pause to end.
struct HeldInput {
  enum class Kind : uint8_t { kMessage, kBreak, kRoom, kSynced, kStreamNews };

  Kind kind;
  Caller from = {};
  uint64_t count = 0;  // The message's, the number of the sync, or the name of the stream.
  internal::PayloadCopy payload = {};
};

// What faults have done to one member, over all its lives. It is made at the member's first FaultStep, which also sets
// NodeState::watched, so a member that no fault touches costs nothing. Each group of fields belongs to one part of
// SimRuntime.
struct NodeFaultState {
  // A time by the node's own clock, and the timer.
  using Alarm = std::pair<Time, TimerId>;

  NodeFaultState(const FaultPlan& plan, uint32_t member) : active(plan, member), moves(member) {}

  bool is_paused() const { return active.Has(config::Fault::kPause); }
  bool is_kept_down() const {
    return active.Has(config::Fault::kCrash) || active.Has(config::Fault::kUpgrade) ||
           active.Has(config::Fault::kDowngrade) || is_out_of_space;
  }

  // FaultInjector's.
  ActiveFaults active;
  SkewedClock clock;
  bool is_out_of_space = false;
  bool awaits_start = false;  // The node would be up if it were not for a fault.
  uint32_t restarts = 0;

  // MemberMoves'.
  KnownMoves moves;

  // PacketFaults', by the time of their release.
  std::multimap<Time, DelayedPacket> delayed_packets;

  // InputGate's.
  std::deque<HeldInput> inputs;
  uint64_t input_bytes = 0;

  // LocalAlarms'.
  bool keeps_alarms = false;
  std::priority_queue<Alarm, std::vector<Alarm>, std::greater<>> alarms;
  Time wakes_at = Time::max();
};

}  // namespace manyways
