#include "runtime_sim/network/network.h"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "api/internal/batch_draws.h"
#include "base/text/quantities.h"
#include "runtime_core/scenario/streams.h"
#include "runtime_sim/network/delay_models.h"
#include "runtime_sim/network/load_sites.h"
#include "runtime_sim/network/model_registry.h"
#include "runtime_sim/network/node_groups.h"
#include "runtime_sim/network/placement.h"
#include "runtime_sim/network/site_model.h"

namespace manyways {
namespace {

void RequireNoPlacement(const Scenario& scenario) {
  constexpr std::string_view kCause = "this network has no sites; give it a file, transit_stub or globe";
  const config::Network& config = scenario.config().network();
  if (config.placement() != config::Network::ROUND_ROBIN) scenario.Refuse("network.placement", kCause);
  for (int i = 0; i < config.nodes_size(); ++i) {
    if (!config.nodes(i).sites().empty()) scenario.Refuse(fmt::format("network.nodes[{}].sites", i), kCause);
  }
}

}  // namespace

Network::Network(const Scenario& scenario, std::unique_ptr<DelayModel> usual_delays)
    : key_(StreamKey(scenario.config().seed(), Stream::kNetwork)),
      loss_(scenario.config().network().loss()),
      jitter_(ToDuration(scenario.config().network().jitter())),
      disturbed_(loss_ > 0 || jitter_ > 0s),
      may_lose_(loss_ > 0 || scenario.config().network().has_model()) {
  const std::vector<std::vector<uint32_t>> groups = ResolveNodeGroups(scenario);
  LayOut(scenario, groups);
  access_ = ResolveAccess(scenario, map(), site_of_, groups);
  const bool is_usual = usual_delays && scenario.config().network().delay_case() == config::Network::DELAY_NOT_SET;
  model_ = is_usual ? std::move(usual_delays) : MakeModel(scenario.config().network());
  if (scenario.config().network().has_model()) {
    model_ = MakeCustomModel(scenario, std::move(model_), map(), site_of_);
  }
}

void Network::LayOut(const Scenario& scenario, std::span<const std::vector<uint32_t>> groups) {
  const config::Network& config = scenario.config().network();
  try {
    map_ = LoadSites(config, {scenario.IsGiven("network.unit"), scenario.IsGiven("network.round_trip")},
                     scenario.config().seed());
  } catch (const std::invalid_argument& cause) {
    scenario.Refuse(config.has_file() ? "network.format" : "network.transit_stub", cause.what());
  }
  if (!map_) return RequireNoPlacement(scenario);
  Placement placement = PlaceMembers(scenario, *map_, groups);
  site_of_ = std::move(placement.site_of);
  // Flows follow a path link by link, so they ask about the sites in between too.
  site_delays_ =
      map_->Index({.sites = config.sharing() == config::Network::FLOWS ? std::span<const uint32_t>() : site_of_,
                   .limits_work = config.has_file() && !config.slow_loading()});
  assumptions_ = fmt::format("{}; {}; {} of access delay at each end", map_->Describe(), placement.description,
                             FormatDuration(ToDuration(config.access_delay())));
}

std::unique_ptr<DelayModel> Network::MakeModel(const config::Network& config) const {
  if (map_) return std::make_unique<SiteModel>(*site_delays_, site_of_, ToDuration(config.access_delay()));
  if (config.has_uniform()) {
    return std::make_unique<UniformDelay>(ToDuration(config.uniform().min()), ToDuration(config.uniform().max()));
  }
  if (config.has_exponential()) {
    return std::make_unique<ShiftedExponentialDelay>(ToDuration(config.exponential().min()),
                                                     ToDuration(config.exponential().mean()));
  }
  return std::make_unique<ConstantDelay>(config.has_constant() ? ToDuration(config.constant()) : 10ms);
}

void Network::DelayAll(DatagramBatch& batch) const {
  internal::HashAll(key_, batch.from, {batch.key.data(), batch.size});
  model_->DelayAll(batch);
  for (size_t i = 0; i < batch.size && disturbed_; ++i)
    batch.delay[i] = ApplyLossAndJitter(batch.delay[i], batch.key[i]);
}

Roster::PartOf Network::Parts() const {
  if (!map_) return nullptr;
  return [&sites = map_->sites(), site_of = site_of()](uint32_t member) {
    const uint32_t domain = sites[site_of[member]].domain;
    return domain != 0 ? static_cast<uint32_t>(sites.size()) + domain : site_of[member];
  };
}

std::span<const std::string> Network::warnings() const {
  return map_ ? map_->topology().warnings : std::span<const std::string>();
}

}  // namespace manyways
