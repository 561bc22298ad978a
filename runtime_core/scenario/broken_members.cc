#include "runtime_core/scenario/broken_members.h"

#include <fmt/format.h>

#include <set>
#include <string>

#include "api/random.h"
#include "runtime_core/scenario/streams.h"

namespace manyways {

std::vector<uint32_t> ChooseBrokenMembers(const Scenario& scenario) {
  constexpr uint32_t kMostOfARole = 100'000;
  RandomStream random(StreamKey(scenario.config().seed(), Stream::kBrokenMembers));
  std::set<uint32_t> broken;
  for (int i = 0; i < scenario.config().stay_broken_size(); ++i) {
    const config::StayBroken& entry = scenario.config().stay_broken(i);
    const std::string path = fmt::format("stay_broken[{}]", i);
    if (!scenario.healed_at()) scenario.Refuse(path, "needs heal_at, at which the other members heal");
    if (entry.nodes().empty() == (entry.count() == 0) || (!entry.nodes().empty() && !entry.role().empty())) {
      scenario.Refuse(path, "give either nodes, or a count and perhaps a role");
    }
    for (const uint32_t member : entry.nodes()) {
      if (member >= scenario.member_count())
        scenario.Refuse(path + ".nodes", fmt::format("there is no node {}", member));
      broken.insert(member);
    }
    const MemberRange pool = entry.role().empty() ? MemberRange(0, scenario.config().nodes())
                                                  : scenario.RequireMembersOf(entry.role(), path + ".role");
    if (const uint32_t most = std::min(pool.size(), kMostOfARole); entry.count() > most) {
      scenario.Refuse(path + ".count", fmt::format("may be {} at most", most));
    }
    std::set<uint32_t> chosen;
    while (chosen.size() < entry.count()) chosen.insert(random.Pick(pool).member());
    broken.merge(chosen);
  }
  return {broken.begin(), broken.end()};
}

}  // namespace manyways
