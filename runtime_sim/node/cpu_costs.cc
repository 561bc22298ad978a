#include "runtime_sim/node/cpu_costs.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <string>

#include "base/text/type_names.h"
#include "runtime_sim/faults/random_faults.h"

namespace manyways {
namespace {

uint32_t TypeNamed(const Scenario& scenario, const std::string& path, const std::string& name) {
  std::vector<std::string> types = TypesFor(scenario.protocol(), NodeAction::kSends);
  types.emplace_back("manyways.StreamBytes");
  try {
    return internal::NumberOfName(types[FindTypeName(name, types, "no role takes a message")]);
  } catch (const std::invalid_argument& cause) {
    scenario.Refuse(path, cause.what());
  }
}

}  // namespace

CpuCosts::CpuCosts(const Scenario& scenario) {
  for (int i = 0; i < scenario.config().cpu_costs_size(); ++i) {
    const config::CpuCost& cost = scenario.config().cpu_costs(i);
    const std::string path = fmt::format("cpu_costs[{}]", i);
    if (!cost.has_receive() && !cost.has_send()) {
      scenario.Refuse(path, R"(needs a price, such as receive { per_message: "10us" })");
    }
    const uint32_t role = cost.role().empty()
                              ? kAny
                              : 1 + scenario.RoleOf(scenario.RequireMembersOf(cost.role(), path + ".role")[0].member());
    const uint32_t type = cost.type().empty() ? kAny : TypeNamed(scenario, path + ".type", cost.type());
    const auto add = [&](Action action, const config::CpuCost::Price& price) {
      prices_.push_back({action, role, type, ToDuration(price.per_message()), ToDuration(price.per_megabyte())});
    };
    if (cost.has_receive()) add(Action::kReceive, cost.receive());
    if (cost.has_send()) add(Action::kSend, cost.send());
  }
  std::ranges::reverse(prices_);
}

bool CpuCosts::Concerns(uint16_t role) const {
  return std::ranges::any_of(prices_,
                             [&](const Price& price) { return price.role == kAny || price.role == role + 1U; });
}

Duration CpuCosts::Of(Action action, uint16_t role, uint32_t type, uint64_t bytes) const {
  for (const Price& price : prices_) {
    if (price.action != action || (price.role != kAny && price.role != role + 1U)) continue;
    if (price.type != kAny && price.type != type) continue;
    return price.per_message +
           Duration(static_cast<int64_t>(__int128_t{price.per_megabyte.count()} * bytes / 1'000'000));
  }
  return 0s;
}

}  // namespace manyways
