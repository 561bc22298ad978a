#include "runtime_sim/explore/draws.h"

#include <algorithm>
#include <set>

namespace manyways::explore {

double DrawScaled(RandomStream& random, double least, double most) {
  return least * NaturalExp(NaturalLog(most / least) * random.Fraction());
}

Duration Times(Duration duration, double factor) {
  return Duration(static_cast<int64_t>(static_cast<double>(duration.count()) * factor));
}

std::vector<uint32_t> SampleOf(MemberRange role, RandomStream& random) {
  std::set<uint32_t> members;
  for (uint32_t i = 0; i < std::min(role.size(), kMostNamed); ++i) {
    members.insert((role.size() > kMostNamed ? random.Pick(role) : role[i]).member());
  }
  return {members.begin(), members.end()};
}

}  // namespace manyways::explore
