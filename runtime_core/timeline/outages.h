#pragma once

#include <vector>

#include "runtime_core/observing/tally.pb.h"
#include "runtime_core/timeline/survey.h"

namespace manyways {

// A spell of the kind "outage" for each. Its victims are the members whose datagrams were lost.
std::vector<tally::Spell> SpellsOfOutages(const Survey& survey);

}  // namespace manyways
