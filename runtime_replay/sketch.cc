#include "runtime_replay/sketch.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime_core/observing/course.h"
#include "runtime_core/timeline/outages.h"

namespace manyways {

NetworkSketch Sketch(const Survey& survey) {
  NetworkSketch sketch{.site_count = survey.sites, .delays = survey.all_delays.values()};
  if (sketch.delays.empty()) return {.notes = {"The trace has no datagram that went from one member to another."}};
  sketch.notes.push_back(
      fmt::format("As the trace shows it: {:.3g}% of the datagrams were lost, besides those in {} outages. Between "
                  "sites, the median delay is given.",
                  100 * survey.loss, survey.outages.size()));
  sketch.sites.resize(survey.sites);
  for (uint32_t member = 0; member < survey.site_of.size(); ++member) {
    NetworkSketch::Site& site = sketch.sites[survey.site_of[member]];
    if (++site.members == 1) site.name = fmt::format("#{}", member);
    if (site.members == 2) site.name += " and others";
  }
  const auto size = static_cast<uint32_t>(std::min<size_t>(survey.sites, NetworkSketch::kMostInMatrix));
  sketch.matrix.assign(size, std::vector<std::optional<Duration>>(size));
  for (const auto& [way, delays] : survey.delays) {
    if (way.first < size && way.second < size) sketch.matrix[way.first][way.second] = delays.Quantile(0.5);
  }
  return sketch;
}

void AddOutages(const Survey& survey, Summary& summary) {
  tally::Tally details = *summary.details;
  for (const tally::Spell& spell : SpellsOfOutages(survey)) AddSpell(spell, *details.mutable_course());
  summary.details = std::make_shared<tally::Tally>(std::move(details));
}

}  // namespace manyways
