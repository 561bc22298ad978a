#include "formats/networks/topology_check.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <variant>

#include "base/errors.h"
#include "base/text/ascii.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "base/text/text_encoding.h"
#include "formats/networks/network_file.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;
using Sites = std::vector<Site>;

constexpr std::string_view kPrefix = "input:";

bool IsMessage(const std::string& line) { return line.starts_with(kPrefix) && Printable(line) == line; }

bool IsDelay(nanoseconds delay) { return delay >= nanoseconds(0) && delay <= kLongestLink; }

bool IsSound(const Site& site) {
  const bool on_globe = !site.place || (std::abs(site.place->latitude) <= 90 && std::abs(site.place->longitude) <= 180);
  return on_globe && !site.id.empty() && ValidUtf8Prefix(site.name()) == site.name().size() &&
         std::isfinite(site.weight) && site.weight >= 0 && std::max(site.upload, site.download) <= kFastestRate;
}

bool IsSound(const DelayTable& table, const Sites& sites) {
  const size_t count = sites.size();
  if (table.one_way.size() != count * count) return false;
  for (size_t i = 0; i < count * count; ++i) {
    if (table.one_way[i] == nanoseconds(0) && i / count != i % count) return false;
  }
  return std::ranges::all_of(table.one_way, IsDelay);
}

bool IsSound(const LinkGraph& graph, const Sites& sites) {
  return std::ranges::all_of(graph.links, [&](const Link& link) {
    return std::max(link.from, link.to) < sites.size() && IsDelay(link.forward) && IsDelay(link.backward) &&
           link.rate <= kFastestRate;
  });
}

bool IsSound(const Coordinates& coordinates, const Sites& sites) {
  const auto is_near = [](double length) { return std::abs(length) <= kLongestLink.count(); };
  return coordinates.points.size() == sites.size() && std::ranges::all_of(coordinates.points, [&](const auto& point) {
           return point.height >= 0 && is_near(point.height) && std::ranges::all_of(point.position, is_near);
         });
}

bool IsSound(const GreatCircles& /*circles*/, const Sites& sites) {
  return std::ranges::all_of(sites, [](const Site& site) { return site.place.has_value(); });
}

std::string FaultOf(const Topology& topology) {
  if (topology.format.empty() || topology.sites.empty()) return "the format or the sites are missing";
  std::set<std::string_view> ids;
  for (const Site& site : topology.sites) {
    if (!IsSound(site) || !ids.insert(site.id).second) return "a bad site: " + site.id;
  }
  if (!std::visit([&](const auto& delays) { return IsSound(delays, topology.sites); }, topology.delays)) {
    return "bad delays";
  }
  const auto bad = std::ranges::find_if_not(topology.warnings, IsMessage);
  return bad == topology.warnings.end() ? "" : "a bad warning: " + *bad;
}

}  // namespace

std::string FindTopologyFlaw(std::string_view text, const ReadOptions& options) {
  try {
    return FaultOf(ParseNetwork(text, "input", options));
  } catch (const InputError& error) {
    const std::string message = error.what();
    const bool has_line = IsMessage(message) && IsDigit(message[kPrefix.size()]) && message[kPrefix.size()] != '0';
    return has_line ? "" : "a bad error: " + message;
  }
}

std::string Damaged(std::string text, std::string_view slips, std::mt19937& random) {
  do {
    const size_t at = random() % (text.size() + 1);
    const size_t removed = random() % 4;
    const size_t added = random() % 2;
    text.replace(at, removed, added, slips[random() % slips.size()]);
  } while (random() % 2 == 0);
  return text;
}

}  // namespace manyways
