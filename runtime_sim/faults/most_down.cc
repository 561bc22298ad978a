#include "runtime_sim/faults/most_down.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "api/random.h"
#include "runtime_sim/faults/data_loss.h"

namespace manyways {
namespace {

using Numbers = google::protobuf::RepeatedField<uint32_t>;

struct Outage {
  uint32_t member;
  Duration from;
  Duration until;
};

// The last moment at which the fault may be in force.
Duration LatestEndOf(const config::Fault& fault) {
  if (DestroysData(fault)) return Duration::max();  // The victim may never take part again.
  if (!fault.has_lasts() || (fault.has_when() && !fault.when().has_until())) return Duration::max();
  const Duration latest_start =
      fault.has_when() ? ToDuration(fault.when().until()) + ToDuration(fault.when().delay()) : ToDuration(fault.at());
  return latest_start + ToDuration(fault.lasts());
}

// Returns the members that the fault may hit, in a random order. Of a large role, it returns a sample.
std::vector<uint32_t> Candidates(const Scenario& scenario, const Numbers& listed, const std::string& role,
                                 RandomStream& random) {
  constexpr uint32_t kSample = 1024;
  std::vector<uint32_t> members(listed.begin(), listed.end());
  if (listed.empty()) {
    const MemberRange pool = role.empty() ? MemberRange(0, scenario.config().nodes())
                                          : scenario.RequireMembersOf(role, "random_faults.role");
    for (uint32_t i = 0; i < std::min(pool.size(), kSample); ++i)
      members.push_back((pool.size() > kSample ? random.Pick(pool) : pool[i]).member());
  }
  random.Shuffle(members);
  return members;
}

}  // namespace

bool TakesDown(const config::Fault& fault) {
  const bool loses_all = fault.has_loss() && fault.loss().share() >= 1 && !fault.has_messages();
  return fault.has_crash() || fault.has_pause() || fault.has_partition() || fault.has_full_disk() ||
         fault.has_failing_disk() || DestroysData(fault) || loses_all;
}

void LimitDown(const Scenario& scenario, std::vector<config::Fault>& faults) {
  RandomStream random(scenario.config().seed());
  std::vector<Outage> outages;
  std::vector<config::Fault> kept;
  // For each fault, the earliest start among those from there on.
  std::vector<Duration> earliest(faults.size() + 1, Duration::max());
  for (size_t i = faults.size(); i-- > 0;) earliest[i] = std::min(earliest[i + 1], ToDuration(faults[i].at()));

  for (size_t i = 0; i < faults.size(); ++i) {
    config::Fault& fault = faults[i];
    if (!TakesDown(fault)) {
      kept.push_back(std::move(fault));
      continue;
    }
    std::erase_if(outages, [&](const Outage& outage) { return outage.until < earliest[i]; });
    const Duration from = ToDuration(fault.at());
    const Duration until = LatestEndOf(fault);
    std::map<uint16_t, std::set<uint32_t>> down;  // By role.
    for (const Outage& outage : outages) {
      if (outage.from <= until && from <= outage.until) down[scenario.RoleOf(outage.member)].insert(outage.member);
    }

    // Another victim would be told only after a delay of the network, so the time of its outage is not known.
    const bool hits_who_fires = fault.has_when();
    if (hits_who_fires) fault.clear_nodes();
    Numbers& listed = hits_who_fires ? *fault.mutable_when()->mutable_nodes() : *fault.mutable_nodes();
    std::string& role = hits_who_fires ? *fault.mutable_when()->mutable_role() : *fault.mutable_role();
    std::set<uint32_t> allowed;
    for (const uint32_t member : Candidates(scenario, listed, role, random)) {
      std::set<uint32_t>& of_role = down[scenario.RoleOf(member)];
      // Being down at some time of this outage does not excuse a member: others may have taken its place since.
      if (of_role.size() - of_role.count(member) >= scenario.config().random_faults().most_down()) continue;
      of_role.insert(member);
      if (allowed.insert(member).second) outages.push_back({member, from, until});
    }
    listed.Assign(allowed.begin(), allowed.end());
    role.clear();
    if (!allowed.empty()) kept.push_back(std::move(fault));
  }
  faults = std::move(kept);
}

}  // namespace manyways
