#include "runtime_sim/node/simulated_processor.h"

#include <algorithm>

#include "runtime_core/observing/run_totals.pb.h"

namespace manyways {
namespace {

// Later than the end of any run, and early enough that time-outs can be added to it.
constexpr Time kNever(Duration(int64_t{1} << 62));

}  // namespace

void SimulatedProcessor::Spend(Duration time) {
  cursor_.Watch();
  SetBusyUntil(cursor_.ReadyAt() + std::min(time, kNever - cursor_.ReadyAt()));
}

void SimulatedProcessor::Crash() {
  if (cursor_.ReadyAt() > cursor_.clock()) SetBusyUntil(cursor_.clock());
}

void SimulatedProcessor::SetBusyUntil(Time time) {
  spent_[cursor_.state().member] += std::min(time, cursor_.horizon()) - std::min(cursor_.ReadyAt(), cursor_.horizon());
  cursor_.faults().busy_until = time;
}

void SimulatedProcessor::OnSend(uint32_t type, uint64_t bytes) {
  Charge(CpuCosts::Action::kSend, type, bytes);
  next_.OnSend(type, bytes);
}

void SimulatedProcessor::OnReceive(uint32_t type, uint64_t bytes) {
  Charge(CpuCosts::Action::kReceive, type, bytes);
  next_.OnReceive(type, bytes);
}

void SimulatedProcessor::Charge(CpuCosts::Action action, uint32_t type, uint64_t bytes) {
  const Duration cost = cursor_.tables().cpu_costs.Of(action, cursor_.state().role, type, bytes);
  if (cost > 0s) Spend(cost);
}

void SimulatedProcessor::WriteTo(stats::RunTotals& totals) const {
  for (const auto& [member, time] : spent_) (*totals.mutable_cpu_time())[member] = time.count();
}

}  // namespace manyways
