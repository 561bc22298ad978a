#include "runtime_sim/network/load_sites.h"

#include <utility>

#include "base/text/quantities.h"
#include "base/text/text_file.h"
#include "formats/networks/network_file.h"
#include "runtime_sim/network/generators.h"

namespace manyways {

std::unique_ptr<SiteMap> LoadSites(const config::Network& config, GivenSettings given, uint64_t seed) {
  if (config.has_transit_stub()) {
    return std::make_unique<SiteMap>(GenerateTransitStub(config.transit_stub(), seed), "transit_stub");
  }
  if (config.has_globe()) return std::make_unique<SiteMap>(GenerateGlobe(config.globe(), seed), "globe");
  if (!config.has_file()) return nullptr;
  ReadOptions options{.columns = config.columns()};
  if (config.slow_loading()) options.most_filling_steps = UINT64_MAX;
  if (given.unit || config.unit() != "ms") options.unit = ParseDuration("1" + config.unit());
  if (given.round_trip || config.round_trip()) options.round_trip = config.round_trip();
  if (!config.format().empty()) options.format = FormatNamed(config.format());
  bool guessed_code_page = false;
  Topology topology = ParseNetwork(ReadTextFile(config.file(), &guessed_code_page), config.file(), options);
  if (guessed_code_page) topology.assumptions.emplace_back("not UTF-8, so labels read as Windows-1252");
  return std::make_unique<SiteMap>(std::move(topology), config.file());
}

}  // namespace manyways
