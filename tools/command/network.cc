// manyways network: describes a network as a simulation would interpret it.

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>
#include <optional>
#include <stdexcept>
#include <string>

#include "base/errors.h"
#include "base/text/printable.h"
#include "formats/proto_text/proto_text.h"
#include "runtime_sim/network/load_sites.h"
#include "tools/command/shared_flags.h"
#include "tools/command/subcommand.h"

DEFINE_string(unit, "ms", "the unit of the file's numbers, where it names none: ns, us, ms or s");
DEFINE_bool(round_trip, false, "the file holds round trips, which are halved");
DEFINE_string(format, "",
              "where the file has two readings: matrix, edges, measurements, vivaldi, places, gml, graphml, gt_itm, "
              "brite, inet, networkx or simgrid");
DEFINE_string(columns, "",
              "FROM,TO,DELAY: the columns of an edge list or of measurements, by name or by number from 1");
DEFINE_bool(slow_loading, false, "fills a large matrix's gaps however long that takes");
DEFINE_string(generate, "", "in place of a file, as in a scenario: 'transit_stub { stub_routers: 20 }' or 'globe {}'");
DEFINE_string(from, "", "a site's label or id; with --to, gives the one-way delay between the two");
DEFINE_string(to, "", "the other site");

namespace manyways {
namespace {

using std::chrono::nanoseconds;

// This is enough for all pairs of sites of the largest latency matrix, or of a graph with as many sites.
constexpr size_t kMaxPairs = 25'000'000;
constexpr uint64_t kDefaultSeed = 1;

struct Description {
  const SiteMap& map;
  SiteMap::Spread spread;
  std::optional<nanoseconds> one_way;
};

double Milliseconds(nanoseconds delay) { return static_cast<double>(delay.count()) / 1e6; }

std::unique_ptr<SiteMap> Load(const CommandLine& command_line) {
  if (command_line.arguments().size() != (FLAGS_generate.empty() ? 1 : 0)) {
    throw InputError("give one network: a file, or --generate; see --help");
  }
  if (FLAGS_unit != "ns" && FLAGS_unit != "us" && FLAGS_unit != "ms" && FLAGS_unit != "s") {
    throw InputError(fmt::format("--unit: unknown unit {}; use ns, us, ms or s", Quoted(FLAGS_unit)));
  }
  config::Network config;
  ProtoTextReader(config).Read(FLAGS_generate, "--generate");
  if (FLAGS_generate.empty()) {
    config.set_file(command_line.arguments().front());
  } else if (!config.has_transit_stub() && !config.has_globe()) {
    throw InputError("--generate: write transit_stub { ... } or globe { ... }");
  }
  config.set_unit(FLAGS_unit);
  config.set_round_trip(FLAGS_round_trip);
  config.set_format(FLAGS_format);
  config.set_columns(FLAGS_columns);
  config.set_slow_loading(FLAGS_slow_loading);
  const auto is_given = [&](std::string_view flag) { return !command_line.ValuesOf(flag).empty(); };
  try {
    return LoadSites(config, {is_given("unit"), is_given("round_trip")}, kDefaultSeed);
  } catch (const std::invalid_argument& cause) {
    throw InputError(fmt::format("{}: {}", config.has_file() ? "--format" : "--generate", cause.what()));
  }
}

uint32_t FindSite(const SiteMap& map, std::string_view flag, const std::string& name) {
  try {
    return map.Find(name);
  } catch (const std::invalid_argument& cause) {
    throw InputError(fmt::format("{}: {}", flag, cause.what()));
  }
}

std::optional<nanoseconds> AskedDelay(const SiteMap& map) {
  if (FLAGS_from.empty()) return std::nullopt;
  const uint32_t from = FindSite(map, "--from", FLAGS_from);
  const nanoseconds delay = map.DelaysFrom(from)[FindSite(map, "--to", FLAGS_to)];
  if (delay == kUnreachable) {
    throw InputError(fmt::format("{}: no path joins {} and {}; they are in different pieces of the graph", map.name(),
                                 Quoted(FLAGS_from), Quoted(FLAGS_to)));
  }
  return delay;
}

std::string AsJson(const Description& network) {
  using Json = nlohmann::ordered_json;
  const SiteMap& map = network.map;
  const Json json = {{"format", map.topology().format},
                     {"sites", map.sites().size()},
                     {"transit_sites", std::ranges::count(map.sites(), true, &Site::transit)},
                     {"links", map.links().size()},
                     {"components", map.pieces()},
                     {"largest_component", map.largest_piece().size()},
                     {"min_ms", Milliseconds(network.spread.least)},
                     {"median_ms", Milliseconds(network.spread.median)},
                     {"max_ms", Milliseconds(network.spread.greatest)},
                     {"sampled", network.spread.sampled},
                     {"assumptions", map.topology().assumptions},
                     {"warnings", map.topology().warnings},
                     {"one_way_ms", network.one_way ? Json(Milliseconds(*network.one_way)) : Json()}};
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string AsText(const Description& network) {
  const SiteMap& map = network.map;
  std::string text = map.name() + "\n";
  const auto row = [&](std::string_view name, const auto& value) { text += fmt::format("  {:<12} {}\n", name, value); };
  row("format", map.topology().format);
  row("sites", map.sites().size());
  if (map.graph() != nullptr) row("links", map.links().size());
  row("components", map.pieces());
  row("one way", fmt::format("least {:.3f} ms, median {:.3f} ms, greatest {:.3f} ms{}",
                             Milliseconds(network.spread.least), Milliseconds(network.spread.median),
                             Milliseconds(network.spread.greatest), network.spread.sampled ? " (from a sample)" : ""));
  for (const std::string& assumption : map.topology().assumptions) row("assumed", Printable(assumption));
  if (network.one_way) {
    text += fmt::format("{} to {}: {:.3f} ms\n", Printable(FLAGS_from), Printable(FLAGS_to),
                        Milliseconds(*network.one_way));
  }
  return text;
}

int Describe(const CommandLine& command_line) {
  if (FLAGS_from.empty() != FLAGS_to.empty()) throw InputError("--from and --to: give both, or neither");
  const std::unique_ptr<SiteMap> map = Load(command_line);
  for (const std::string& warning : map->topology().warnings) fmt::print(stderr, "warning: {}\n", warning);
  const std::optional<nanoseconds> one_way = AskedDelay(*map);
  // If there are too many pairs to measure them all, a smaller sample is as good and much faster.
  const size_t sites = map->largest_piece().size();
  const Description network{*map, map->MeasureSpread(sites * sites <= kMaxPairs ? kMaxPairs : kMaxPairs / 8), one_way};
  fmt::print("{}", FLAGS_json ? AsJson(network) : AsText(network));
  return kExitOk;
}

}  // namespace

const Subcommand kNetworkCommand = {
    .name = "network",
    .usage = {.arguments = "FILE [FLAGS]",
              .purpose = "Describes a latency matrix, a topology or a table of places.",
              .groups = {{"The network", {"format", "columns", "unit", "round_trip", "slow_loading", "generate"}},
                         {"Output", {"from", "to", kJsonFlag}}},
              .examples = {"{} pings.txt --unit=s --round_trip --json",
                           "{} --generate='transit_stub {{ stub_routers: 20 }}'"}},
    .run = Describe,
};

}  // namespace manyways
