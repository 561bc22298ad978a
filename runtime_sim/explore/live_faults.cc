#include "runtime_sim/explore/live_faults.h"

#include <algorithm>
#include <utility>

#include "api/random.h"
#include "runtime_core/scenario/duration_proto.h"
#include "runtime_sim/faults/most_down.h"

namespace manyways::explore {
namespace {

const google::protobuf::RepeatedField<uint32_t>& SmallerSideOf(const config::Fault& fault) {
  return !fault.peers().empty() && fault.peers_size() < fault.nodes_size() ? fault.peers() : fault.nodes();
}

}  // namespace

bool LiveFaults::IsTimed(const config::Fault& fault) {
  const bool is_triggered = fault.has_when() || fault.has_ends_when() || fault.has_last_to_publish();
  const bool ends = fault.has_lasts() || fault.has_disconnect();
  return !is_triggered && ends && !fault.nodes().empty() && ToDuration(fault.at()) > 0s && !fault.has_upgrade() &&
         !fault.has_downgrade();
}

LiveFaults::LiveFaults(const Scenario& scenario, HeapEngine& engine, Feedback& feedback, uint32_t listed)
    : scenario_(scenario), engine_(engine), feedback_(feedback), listed_(listed) {
  for (const Fault& fault : engine.fault_plan()) keys_.insert(fault.key);
}

size_t LiveFaults::Inject(Time now, config::Fault fault) {
  Fault resolved = ResolveFault(scenario_, fault, "--explore");
  // A fault's draws follow from its kind and its time, unless an earlier fault has both too.
  while (!keys_.insert(resolved.key).second) {
    *fault.mutable_at() = ToProto(ToDuration(fault.at()) + 1ns);
    resolved = ResolveFault(scenario_, fault, "--explore");
  }
  resolved.healed_at = *scenario_.healed_at();
  resolved.unhealed = scenario_.broken_members();
  const Time at = resolved.at;
  const Time end = at + ToDuration(fault.lasts());
  feedback_.NoteFault(listed_ + faults_.size(), fault);
  faults_.push_back({std::move(fault), engine_.Inject(now, std::move(resolved)), at, end});
  return faults_.size() - 1;
}

size_t LiveFaults::InjectAfter(Time now, config::Fault fault) {
  *fault.mutable_at() = ToProto(now.time_since_epoch() + 1ns);
  return Inject(now, std::move(fault));
}

void LiveFaults::End(Time now, size_t index) {
  Injected& fault = faults_[index];
  if (fault.at >= now || fault.end <= now + 1ns || fault.config.has_readdress()) return;
  fault.end = now + 1ns;
  *fault.config.mutable_lasts() = ToProto(fault.end - fault.at);
  feedback_.NoteFault(listed_ + index, fault.config);
  engine_.End(now, fault.in_plan, fault.end);
}

std::vector<size_t> LiveFaults::Outages(Time now) const {
  std::vector<size_t> outages;
  for (size_t index = 0; index < faults_.size(); ++index) {
    if (faults_[index].end > now + 1ns && TakesDown(faults_[index].config)) outages.push_back(index);
  }
  return outages;
}

std::vector<uint32_t> LiveFaults::DownBy(const config::Fault& fault) {
  if (!TakesDown(fault)) return {};
  return {SmallerSideOf(fault).begin(), SmallerSideOf(fault).end()};
}

std::map<uint32_t, double> LiveFaults::TimeKeptOut(Time now, Duration memory) const {
  memory = std::max<Duration>(memory, 1ns);
  const auto weight = [&](Time time) { return NaturalExp(-ToSeconds(now - std::min(time, now)) / ToSeconds(memory)); };
  std::map<uint32_t, double> times;
  for (const Injected& fault : faults_) {
    if (fault.end + 4 * memory < now || !KeepsOut(fault.config)) continue;
    for (const uint32_t member : SmallerSideOf(fault.config)) times[member] += weight(fault.end) - weight(fault.at);
  }
  return times;
}

bool LiveFaults::KeepsOut(const config::Fault& fault) {
  return TakesDown(fault) || ((fault.has_hold() || fault.has_delay()) && !fault.has_messages());
}

Time LiveFaults::LastEnd() const {
  Time last;
  for (const Injected& fault : faults_) last = std::max(last, fault.end);
  return last;
}

}  // namespace manyways::explore
