#include <utility>

#include "formats/networks/field_values.h"
#include "formats/networks/network_builder.h"
#include "formats/networks/readers.h"
#include "formats/networks/sections.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

enum NodeColumn { kNodeId = 0, kSystem = 5 };
enum EdgeColumn { kFrom = 1, kTo = 2, kLength = 3, kLatency = 4, kBandwidth = 5, kDirection = 9 };

constexpr DelayNotation kMilliseconds{.unit = std::chrono::milliseconds(1)};
constexpr int64_t kMegabit = 1'000'000;

// Computes a delay as BRITE does for the links that have one: the length in kilometres at the speed of light in a
// vacuum.
std::optional<nanoseconds> DelayOfLength(std::string_view length) {
  constexpr int64_t kPicosecondsPerKilometre = 3'335'641;
  const std::optional<Decimal> kilometres = ParseDecimal(length);
  if (!kilometres || kilometres->negative) return std::nullopt;
  const nanoseconds delay(Multiply(*kilometres, kPicosecondsPerKilometre).nearest / 1000);
  return delay <= kLongestLink ? std::optional(delay) : std::nullopt;
}

Site ReadBriteNode(const TableRow& row, NetworkBuilder& graph) {
  return {.id = row.cells[kNodeId], .domain = row[kSystem].starts_with('-') ? 0 : graph.DomainOf(row[kSystem])};
}

ListedLink ReadBriteEdge(const TableRow& row, const NetworkBuilder& graph, NetworkInput& input) {
  const auto& [line, cells] = row;
  std::optional<nanoseconds> delay = ReadDelay(cells[kLatency], kMilliseconds, line, input);
  if (!delay) {
    delay = DelayOfLength(cells[kLength]);
    if (delay) input.Warn(line, "a link without a delay took that of light over its length in km");
  }
  return {.line = line,
          .from = graph.Find(cells[kFrom], line),
          .to = graph.Find(cells[kTo], line),
          .delay = delay,
          .rate = ReadRateInUnits(cells[kBandwidth], kMegabit, line, input),
          .directed = row[kDirection] == "D"};
}

}  // namespace

Topology ReadBrite(NetworkInput& input) {
  input.options.unit.reset();  // The format fixes it.
  NetworkBuilder graph(input);
  Section preamble{"Topology:", 0, "", [](const TableRow& /*row*/) {}};
  Section nodes{"Nodes", kSystem + 1, "an id, x, y, two degrees and an autonomous system",
                [&](const TableRow& row) { graph.AddSite(ReadBriteNode(row, graph), row.line); }};
  const auto add_edge = [&](const TableRow& row) {
    // Otherwise a lost node would be reported as the unknown end of an edge.
    if (graph.links().empty()) CheckCount(nodes.heading, "heading", "nodes", graph.sites().size(), input);
    graph.AddLink(ReadBriteEdge(row, graph, input));
  };
  Section edges{"Edges", kBandwidth + 1, "an id, two nodes, a length, a delay and a bandwidth", add_edge};
  ReadSections(preamble, nodes, edges, input);
  CheckCount(nodes.heading, "heading", "nodes", graph.sites().size(), input);
  CheckCount(edges.heading, "heading", "edges", graph.links().size(), input);
  return std::move(graph).MakeGraph("BRITE", nodes.heading.line);
}

}  // namespace manyways
