#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "api/time.h"
#include "runtime_sim/faults/fault_plan.h"

namespace manyways {

// The faults that are in force at one member. Only the member's own events
// touch this state, which is why faults do not depend on threads or ranks. A fault is identified by its index in the
// plan.
class ActiveFaults {
 public:
  // What becomes of a datagram at the member's interface.
  struct Passage {
    bool is_lost = false;
    Duration lag{};
    std::optional<Duration> repeat_after = std::nullopt;
    std::vector<const Fault*> held_by = {};  // It waits until all of these have ended.
  };
  // The message that a datagram is, or that it is a segment of.
  struct Carried {
    uint32_t type;
    uint64_t count;  // Its sender's.
    bool is_reliable;
  };

  // `plan` must outlive this object.
  ActiveFaults(const FaultPlan& plan, uint32_t member) : plan_(plan), member_(member) {}

  // Puts the fault into force, and returns the time at which it ends.
  Time Begin(uint32_t fault, Time now);
  // Makes the next EndThrough() end the fault. Returns false if it is not in force.
  bool Expire(uint32_t fault);
  void EndThrough(Time now);
  Time crash_ended_at() const { return crash_ended_at_; }

  bool IsInForce(const Fault& fault) const { return std::ranges::count(activations_, &fault, &Activation::fault) != 0; }
  bool Has(config::Fault::KindCase kind) const { return (kinds_ >> kind & 1) != 0; }
  // Returns the first fault of that kind that is in force, or null.
  const Fault* Find(config::Fault::KindCase kind) const;
  bool AffectsDatagrams() const;
  double Drift() const;
  Duration SyncTime(Duration usual) const;
  bool Strikes(uint32_t point) { return Strikes(point, points_passed_); }
  // Returns the points for which the next Strikes() would return true.
  std::vector<uint32_t> ForecastPoints() const;
  // Applies the faults in force to one datagram. `direction` must not be BOTH_WAYS. `count` distinguishes the datagram
  // from the others of the same sender. Faults that aim at messages leave it alone if it carries none.
  Passage Pass(config::Fault::Direction direction, uint32_t peer, uint64_t count,
               const std::optional<Carried>& carried);
  // Whether a fault of the network concerns this member's traffic with `peer`.
  bool Concerns(const Fault& fault, config::Fault::Direction direction, uint32_t peer) const;

 private:
  struct Activation {
    // Counts the message if it is new, and returns whether the fault aims at it.
    bool AimsAt(config::Fault::Direction direction, uint32_t peer, const Carried& carried);

    const Fault* fault;
    Time until;
    // For `nth`. A reliable message passes in many segments, some more than once.
    uint32_t matches = 0;
    std::map<std::pair<config::Fault::Direction, uint32_t>, uint64_t> latest_counts = {};
    std::tuple<config::Fault::Direction, uint32_t, uint64_t> chosen = {};
  };

  bool Strikes(uint32_t point, uint64_t& points_passed) const;

  const FaultPlan& plan_;
  uint32_t member_;
  std::vector<Activation> activations_;  // One for each fault in force.
  uint32_t kinds_ = 0;                   // A bit for each kind among them.
  Time crash_ended_at_ = Time::min();
  uint64_t points_passed_ = 0;
};

}  // namespace manyways
