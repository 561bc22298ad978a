#include "formats/networks/network_input.h"

#include <algorithm>

namespace manyways {

void NetworkInput::Warn(size_t line, std::string_view message) {
  auto known = std::ranges::find(warnings_, message, &Warning::message);
  if (known == warnings_.end()) known = warnings_.insert(known, {std::string(message), line});
  known->first_line = std::min(known->first_line, line);
  ++known->count;
}

void NetworkInput::Assume(std::string_view phrase) {
  if (std::ranges::find(assumptions_, phrase) == assumptions_.end()) assumptions_.emplace_back(phrase);
}

Topology NetworkInput::Finish(Topology topology) const {
  if (unit_conflict && !has_bare_delays) Fail(unit_conflict->first, "{}", unit_conflict->second);
  topology.assumptions = assumptions_;
  topology.delays_need_unit = has_bare_delays;
  for (const auto& [message, line, count] : warnings_) {
    const std::string place = line == 0 ? name() : fmt::format("{}:{}", name(), line);
    const std::string others = count == 1 ? "" : fmt::format(" ({} in all)", count);
    topology.warnings.push_back(fmt::format("{}: {}{}", place, message, others));
  }
  return topology;
}

}  // namespace manyways
