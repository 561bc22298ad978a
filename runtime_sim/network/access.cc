#include "runtime_sim/network/access.h"

#include <fmt/format.h>

#include <algorithm>

#include "api/random.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "runtime_core/scenario/streams.h"

namespace manyways {
namespace {

constexpr uint32_t kIpv4AndUdpBytes = 28;
constexpr uint32_t kEnvelopeBytes = 48;

// Parses a rate field. Returns nullopt if the field is not set, and zero for "unlimited".
std::optional<uint64_t> RateOf(const Scenario& scenario, const std::string& path, const std::string& text) {
  if (text.empty()) return std::nullopt;
  if (text == "unlimited") return 0;
  const std::optional<uint64_t> rate = ParseRate(text);
  if (!rate)
    scenario.Refuse(path, fmt::format(R"({} is no rate; write "10Mbit", "2MB/s" or "unlimited")", Quoted(text)));
  return rate;
}

std::vector<Access::Member> DefaultMembers(const Scenario& scenario, const SiteMap* map,
                                           std::span<const uint32_t> site_of) {
  const config::Network& config = scenario.config().network();
  const std::optional<uint64_t> upload = RateOf(scenario, "network.upload", config.upload());
  const std::optional<uint64_t> download = RateOf(scenario, "network.download", config.download());
  RandomStream random(StreamKey(scenario.config().seed(), Stream::kNat));
  std::vector<Access::Member> members(scenario.member_count());
  for (size_t member = 0; member < members.size(); ++member) {
    const Site* const site = map != nullptr ? &map->sites()[site_of[member]] : nullptr;
    members[member] = {.upload = upload.value_or(site != nullptr ? site->upload : 0),
                       .download = download.value_or(site != nullptr ? site->download : 0),
                       .behind_nat = random.Chance(config.nat().share())};
  }
  return members;
}

void ApplyGroup(const Scenario& scenario, size_t index, std::span<const uint32_t> group,
                std::span<Access::Member> members) {
  const config::Network::Nodes& entry = scenario.config().network().nodes(static_cast<int>(index));
  const auto upload = RateOf(scenario, fmt::format("network.nodes[{}].upload", index), entry.upload());
  const auto download = RateOf(scenario, fmt::format("network.nodes[{}].download", index), entry.download());
  for (const uint32_t number : group) {
    Access::Member& member = members[number];
    member.upload = upload.value_or(member.upload);
    member.download = download.value_or(member.download);
    if (entry.has_behind_nat()) member.behind_nat = entry.behind_nat();
  }
}

// If this is false, the per-member table is never built, which saves memory in a large run.
bool MayHaveLimits(const config::Network& config, const SiteMap* map) {
  const auto has_rate = [](const Site& site) { return site.upload != 0 || site.download != 0; };
  return !config.upload().empty() || !config.download().empty() || config.nat().share() > 0 ||
         !config.nodes().empty() || (map != nullptr && std::ranges::any_of(map->sites(), has_rate));
}

void StoreMembers(std::span<const Access::Member> members, Access& access) {
  if (std::ranges::any_of(members, [](const auto& member) { return member.upload != 0 || member.download != 0; })) {
    access.rates.reserve(members.size());
    for (const Access::Member& member : members) access.rates.push_back({member.upload, member.download});
  }
  if (std::ranges::any_of(members, &Access::Member::behind_nat)) {
    for (const Access::Member& member : members) access.behind_nat.push_back(member.behind_nat);
  }
}

void CheckFlows(const Scenario& scenario, const SiteMap* map, const Access& access) {
  const std::span<const Link> links = map != nullptr ? map->links() : std::span<const Link>();
  if (access.link_rate != 0 && (!access.flows || links.empty())) {
    scenario.Refuse("network.link_rate", "needs sharing: FLOWS, and a network that is a graph");
  }
  if (access.flows && access.link_rate == 0 && access.rates.empty() &&
      std::ranges::none_of(links, [](const Link& link) { return link.rate != 0; })) {
    scenario.Refuse("network.sharing", "no link has a rate to share; set upload, download or link_rate");
  }
}

}  // namespace

Access ResolveAccess(const Scenario& scenario, const SiteMap* map, std::span<const uint32_t> site_of,
                     std::span<const std::vector<uint32_t>> groups) {
  const config::Network& config = scenario.config().network();
  const uint32_t usual_header = kIpv4AndUdpBytes + (config.codec() ? 0 : kEnvelopeBytes);
  Access access{.rates = {},
                .behind_nat = {},
                .queue_bytes = config.queue_bytes(),
                .header_bytes = config.has_header_bytes() ? config.header_bytes() : usual_header,
                .nat_timeout = ToDuration(config.nat().timeout()),
                .flows = config.sharing() == config::Network::FLOWS,
                .link_rate = RateOf(scenario, "network.link_rate", config.link_rate()).value_or(0)};
  if (MayHaveLimits(config, map)) {
    std::vector<Access::Member> members = DefaultMembers(scenario, map, site_of);
    for (size_t index = 0; index < groups.size(); ++index) ApplyGroup(scenario, index, groups[index], members);
    StoreMembers(members, access);
  }
  CheckFlows(scenario, map, access);
  return access;
}

}  // namespace manyways
