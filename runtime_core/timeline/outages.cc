#include "runtime_core/timeline/outages.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime_core/observing/course.h"

namespace manyways {

std::vector<tally::Spell> SpellsOfOutages(const Survey& survey) {
  std::vector<std::vector<uint32_t>> members_of(survey.sites);
  for (uint32_t member = 0; member < survey.site_of.size(); ++member)
    members_of[survey.site_of[member]].push_back(member);
  std::vector<tally::Spell> spells;
  for (const Survey::Outage& outage : survey.outages) {
    const std::vector<uint32_t>& senders = members_of[outage.way.first];
    const std::vector<uint32_t>& receivers = members_of[outage.way.second];
    tally::Spell& spell = spells.emplace_back();
    // From the top, so that no planned fault has the number.
    spell.set_fault(static_cast<uint32_t>(UINT32_MAX - spells.size()));
    spell.set_kind("outage");
    spell.set_description(fmt::format("outage: {} datagrams in a row to #{}{} were lost", outage.lost,
                                      receivers.front(), receivers.size() > 1 ? " and others" : ""));
    spell.set_begin(outage.begin.time_since_epoch().count());
    spell.set_end(outage.end.time_since_epoch().count());
    spell.set_victims(senders.size());
    spell.mutable_first_victims()->Assign(
        senders.begin(), senders.begin() + std::min<ptrdiff_t>(std::ssize(senders), kMostNamedVictims));
  }
  return spells;
}

}  // namespace manyways
