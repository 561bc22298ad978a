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
#include "runtime_sim/faults/armed_triggers.h"
#include "runtime_sim/faults/known_moves.h"
#include "runtime_sim/faults/skewed_clock.h"

namespace manyways {

// What an Event::Kind::kFault asks of its node, in the order in which a node takes the steps of one instant.
enum class FaultStep : uint8_t {
  kEnd,          // End the faults whose time is up.
  kEndEarly,     // End one fault, whose `ends_when` has fired.
  kNoteFact,     // The member in the event's type has published what a fault's `last_to_publish` asks for.
  kWatch,        // Arm a fault's trigger. For an ending, the event's type is the victim.
  kEndWatch,     // Disarm it.
  kBegin,        // Put a fault in force.
  kRelease,      // Pass on the earliest DelayedPacket.
  kResume,       // Run one input that has waited for a pause or for work to end.
  kLearnMove,    // The event's sender has moved.
  kConfirmMove,  // The event's sender has learnt of this member's move. The event's type is how many messages it had
                 // sent.
};

// `fault` is the fault's index in the plan, or the number of a move. `stage` is that of a trigger.
inline Event FaultEvent(Time time, uint32_t node, FaultStep step, uint32_t fault = 0, uint8_t stage = 0) {
  const uint64_t count = static_cast<uint64_t>(step) << 40 | uint64_t{stage} << 32 | fault;
  return {.time = time, .node = node, .count = count, .kind = Event::Kind::kFault};
}
inline FaultStep StepOf(const Event& event) { return static_cast<FaultStep>(event.count >> 40); }
inline uint32_t FaultOf(const Event& event) { return static_cast<uint32_t>(event.count); }
inline ArmedTriggers::Id TriggerOf(const Event& event) {
  return {FaultOf(event), static_cast<uint8_t>(event.count >> 32), event.type};
}

// A datagram that waits at a node's network interface.
struct DelayedPacket {
  enum class Stage : uint8_t {
    kUnsent,     // It waits for the node's work.
    kCancelled,  // It did, and the node has crashed.
    // A fault has delayed it. It is outside the node, so it survives the node's crash.
    kOutgoing,
    kIncoming,
  };

  Stage stage;
  Caller other_end;
  uint64_t count;
  internal::PayloadCopy payload;
};

// An input that waits for a pause or for work to end.
struct HeldInput {
  enum class Kind : uint8_t { kMessage, kBreak, kRoom, kSynced, kStreamNews, kUnreadBytes };

  Kind kind;
  Caller from = {};
  uint64_t count = 0;  // The message's, the number of the sync, or the name of the stream.
  internal::PayloadCopy payload = {};
};

// What faults and work have done to one member, over all its lives. It is made at the member's first FaultStep or CPU
// time, which also sets NodeState::watched, so a member that has neither costs nothing. Each group of fields belongs to
// one part of SimRuntime.
struct NodeFaultState {
  // A time by the node's own clock, and the timer.
  using Alarm = std::pair<Time, TimerId>;

  NodeFaultState(const FaultPlan& plan, uint32_t member)
      : active(plan, member), triggers(plan, member), moves(member) {}

  bool is_paused() const { return active.Has(config::Fault::kPause); }
  bool is_kept_down() const {
    return active.Has(config::Fault::kCrash) || active.Has(config::Fault::kUpgrade) ||
           active.Has(config::Fault::kDowngrade) || active.Has(config::Fault::kWipeDisk) ||
           stopped_by != config::Fault::KIND_NOT_SET;
  }

  // FaultInjector's.
  ActiveFaults active;
  SkewedClock clock;
  config::Fault::KindCase stopped_by = config::Fault::KIND_NOT_SET;  // The fault of the disk that keeps it down.
  uint32_t damages = 0;
  bool awaits_start = false;  // The node would be up if it were not for a fault.
  uint32_t restarts = 0;
  bool timer_took_time = false;  // Whether the last FaultStep::kResume has run a timer that has kept the node busy.

  // FaultTriggers'.
  ArmedTriggers triggers;
  // For each fault whose `last_to_publish` would choose this member, as far as it knows, the time of its fact.
  std::map<uint32_t, Time> published_last;

  // MemberMoves'.
  KnownMoves moves;

  // PacketFaults'.
  std::multimap<Time, DelayedPacket> delayed_packets;                            // By the time of their release.
  std::deque<std::pair<std::vector<const Fault*>, DelayedPacket>> held_packets;  // With the faults that hold each.

  // InputGate's.
  std::deque<HeldInput> inputs;
  uint64_t input_bytes = 0;
  Time resumes_at = Time::max();  // When a kResume is queued for the end of work.

  // SimulatedProcessor's.
  Time busy_until;

  // LocalAlarms'.
  bool keeps_alarms = false;
  std::priority_queue<Alarm, std::vector<Alarm>, std::greater<>> alarms;
  Time wakes_at = Time::max();
};

}  // namespace manyways
