#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "api/time.h"
#include "runtime_sim/faults/fault_plan.h"

namespace manyways {

// The faults that are in force at one member, and the triggers that watch that member. Only the member's own events
// touch this state, which is why faults do not depend on threads or ranks. A fault is identified by its index in the
// plan.
class ActiveFaults {
 public:
  // What becomes of a datagram at the member's interface.
  struct Passage {
    bool is_lost = false;
    Duration lag{};
    std::optional<Duration> repeat_after = std::nullopt;
  };

  // `plan` must outlive this object.
  ActiveFaults(const FaultPlan& plan, uint32_t member) : plan_(plan), member_(member) {}

  // Puts the fault into force, and returns the time at which it ends.
  Time Begin(uint32_t fault, Time now);
  void EndThrough(Time now);

  bool IsInForce(const Fault& fault) const { return std::ranges::count(activations_, &fault, &Activation::fault) != 0; }
  bool Has(config::Fault::KindCase kind) const { return (kinds_ >> kind & 1) != 0; }
  bool AffectsDatagrams() const;
  double Drift() const;
  Duration SyncTime(Duration usual) const;
  bool Strikes(uint32_t point) { return Strikes(point, points_passed_); }
  // Returns the points for which the next Strikes() would return true.
  std::vector<uint32_t> ForecastPoints() const;
  // Applies the faults in force to one datagram. `direction` must not be BOTH_WAYS. `count` distinguishes the datagram
  // from the others of the same sender.
  Passage Pass(config::Fault::Direction direction, uint32_t peer, uint64_t count) const;
  // Whether a fault of the network concerns this member's traffic with `peer`.
  bool Concerns(const Fault& fault, config::Fault::Direction direction, uint32_t peer) const;

  void Watch(uint32_t fault) { watches_.push_back({fault, plan_[fault].at}); }
  void EndWatch(uint32_t fault);
  // Notes an action of the member, and returns the faults that the action triggers.
  std::vector<uint32_t> CheckTriggers(NodeAction action, uint32_t number, Time now);

 private:
  struct Activation {
    const Fault* fault;
    Time until;
  };
  struct Watched {
    uint32_t fault;
    Time quiet_since;
    uint32_t seen = 0;
    Time set_off_at = Time::min();
  };

  bool Strikes(uint32_t point, uint64_t& points_passed) const;

  const FaultPlan& plan_;
  uint32_t member_;
  std::vector<Activation> activations_;  // One for each fault in force.
  uint32_t kinds_ = 0;                   // A bit for each kind among them.
  std::vector<Watched> watches_;
  Time crash_ended_at_ = Time::min();
  uint64_t points_passed_ = 0;
};

}  // namespace manyways
