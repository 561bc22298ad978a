#include "runtime_sim/faults/data_loss.h"

#include <algorithm>
#include <cstdint>
#include <set>
#include <utility>

#include "api/random.h"
#include "runtime_core/scenario/streams.h"

namespace manyways {
namespace {

std::set<uint32_t> ChooseMinorities(const Scenario& scenario) {
  constexpr uint32_t kMostOfARole = 1024;
  RandomStream random(StreamKey(scenario.config().seed(), Stream::kDataLoss));
  const std::string& only_role = scenario.config().random_faults().role();
  const MemberRange victims = only_role.empty() ? MemberRange(0, scenario.member_count())
                                                : scenario.RequireMembersOf(only_role, "random_faults.role");
  std::set<uint32_t> all;
  for (const Scenario::Group& group : scenario.groups()) {
    if (group.members.empty() || !victims.contains(group.members[0])) continue;
    const uint32_t most = std::min((group.members.size() - 1) / 2, kMostOfARole);
    std::set<uint32_t> minority;
    for (const uint32_t member : scenario.broken_members()) {
      if (minority.size() < most && group.members.contains(Address::Member(member))) minority.insert(member);
    }
    while (minority.size() < most) minority.insert(random.Pick(group.members).member());
    all.merge(minority);
  }
  return all;
}

}  // namespace

void LimitDataLoss(const Scenario& scenario, std::vector<config::Fault>& faults) {
  if (std::ranges::none_of(faults, DestroysData)) return;
  const std::set<uint32_t> minorities = ChooseMinorities(scenario);
  std::vector<config::Fault> kept;
  for (config::Fault& fault : faults) {
    if (DestroysData(fault)) {
      const bool hits_who_fires = fault.has_when() && fault.nodes().empty();
      auto& listed = hits_who_fires ? *fault.mutable_when()->mutable_nodes() : *fault.mutable_nodes();
      hits_who_fires ? fault.mutable_when()->clear_role() : fault.clear_role();
      if (listed.empty()) listed.Assign(minorities.begin(), minorities.end());
      const auto is_spared = [&](uint32_t member) { return !minorities.contains(member); };
      listed.erase(std::remove_if(listed.begin(), listed.end(), is_spared), listed.end());
      if (listed.empty()) continue;
    }
    kept.push_back(std::move(fault));
  }
  faults = std::move(kept);
}

}  // namespace manyways
