#pragma once

#include <cstdint>
#include <unordered_map>

#include "runtime_sim/node/node_cursor.h"

namespace manyways {

// Keeps the running node busy for the work that it declares, and for what the scenario charges for its messages. It
// only sets the time until which the node is busy. The InputGate, the alarms and the devices wait for that time.
class SimulatedProcessor final : public Processor, public ActivityListener {
 public:
  // `next` is told of all activity as well.
  SimulatedProcessor(const NodeCursor& cursor, ActivityListener& next) : cursor_(cursor), next_(next) {}

  void Spend(Duration time) override;
  void OnSend(uint32_t type, uint64_t bytes) override;
  void OnReceive(uint32_t type, uint64_t bytes) override;
  void OnPublish(internal::Payload fact) override { next_.OnPublish(fact); }

  // Drops the work that a watched node has left.
  void Crash();
  void WriteTo(stats::RunTotals& totals) const;

 private:
  void Charge(CpuCosts::Action action, uint32_t type, uint64_t bytes);
  void SetBusyUntil(Time time);

  const NodeCursor& cursor_;
  ActivityListener& next_;
  std::unordered_map<uint32_t, Duration> spent_;  // By member: this thread's part of its time.
};

}  // namespace manyways
