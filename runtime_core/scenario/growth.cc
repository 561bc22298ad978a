#include "runtime_core/scenario/growth.h"

namespace manyways {

bool CanGrow(const config::Scenario& scenario) { return scenario.churn().kind_case() == config::Churn::KIND_NOT_SET; }

config::Scenario GrownTo(uint32_t nodes, config::Scenario scenario) {
  const uint32_t before = scenario.nodes();
  if (nodes <= before) return scenario;
  scenario.set_nodes(nodes);
  if (scenario.roles().empty() || !scenario.roles().rbegin()->has_count()) return scenario;

  uint32_t uncounted = before;
  for (const config::Role& role : scenario.roles()) uncounted -= role.count();
  for (config::Role& role : *scenario.mutable_roles()) {
    if (!role.has_count()) role.set_count(uncounted);
  }
  config::Role& last = *scenario.mutable_roles()->rbegin();
  last.set_count(last.count() + nodes - before);
  return scenario;
}

}  // namespace manyways
