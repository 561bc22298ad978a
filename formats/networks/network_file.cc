#include "formats/networks/network_file.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <stdexcept>

#include "base/text/ascii.h"
#include "base/text/quantities.h"
#include "formats/networks/readers.h"

namespace manyways {
namespace {

// Comment lines do not count towards this limit.
constexpr size_t kBytesSearched = 16'384;

// Returns the start of the text in lower case, without comment lines. Each line begins with \n, and all other white
// space is removed.
std::string Opening(std::string_view text) {
  std::string opening;
  while (!text.empty() && opening.size() < kBytesSearched) {
    const std::string_view line = TrimBlanks(TakeFirstLine(text));
    if (line.empty() || line.starts_with('#')) continue;
    opening += '\n';
    std::ranges::remove_copy_if(line.substr(0, kBytesSearched), std::back_inserter(opening), IsBlank);
  }
  return Lowercase(opening);
}

bool OpensGmlGraph(std::string opening) {
  std::erase(opening, '\n');
  const size_t graph = opening.find("graph[");
  if (graph == std::string::npos) return false;
  // A title such as "Graph [ms]" closes its bracket before it opens another.
  const size_t next = opening.find_first_of("[]", graph + std::string_view("graph[").size());
  return next == std::string::npos || opening[next] == '[' || next + 1 == opening.size() ||
         opening.find("node[") != std::string::npos;
}

Topology Read(NetworkInput& input) {
  using enum NetworkFormat;
  std::optional<NetworkFormat> format = input.options.format;
  if (input.options.columns.empty()) {
    if (!format) format = FindAnnouncedFormat(input.text);
  } else if (format && format != kEdgeList && format != kMeasurements) {
    input.Fail(1, "only edges and measurements have columns to name; leave out network.columns or network.format");
  }
  if (format == kGml) return ReadGml(input);
  if (format == kGraphMl) return ReadGraphMl(input);
  if (format == kGtItm) return ReadGtItm(input);
  if (format == kBrite) return ReadBrite(input);
  if (format == kInet) return ReadInet(input);
  if (format == kNetworkX) return ReadNetworkX(input);
  if (format == kSimGrid) return ReadSimGrid(input);

  NetworkTable table = OpenNetworkTable(input);
  if (table.columns.format == kVivaldi) return ReadVivaldi(table, input);
  if (table.columns.format == kPlaces) return ReadPlaces(table, input);
  if (table.columns.format == kMatrix) return ReadLatencyMatrix(table.reader, input);
  return ReadEdgeList(table, input);
}

}  // namespace

NetworkFormat FormatNamed(std::string_view name) {
  const std::string bare = WithoutPunctuation(name);
  if (bare == "edgelist" || bare == "links") return NetworkFormat::kEdgeList;
  const auto* found = std::ranges::find(kFormatNames, bare, WithoutPunctuation);
  if (found != kFormatNames.end()) return static_cast<NetworkFormat>(found - kFormatNames.begin());
  throw std::invalid_argument(
      fmt::format("unknown format {}; use one of {}", Quoted(name), fmt::join(kFormatNames, ", ")));
}

std::optional<NetworkFormat> FindAnnouncedFormat(std::string_view text) {
  const std::string opening = Opening(text);
  const auto has = [&](std::string_view part) { return opening.find(part) != std::string::npos; };
  if (opening.starts_with("\n<") && (has("<platform") || has("<!doctypeplatform"))) return NetworkFormat::kSimGrid;
  if (has("<graphml") || (opening.starts_with("\n<") && text.find("graphml") != std::string_view::npos)) {
    return NetworkFormat::kGraphMl;
  }
  if (has("\ngraph(#nodes") || (has("\ngraph") && has("\nvertices("))) return NetworkFormat::kGtItm;
  if (has("\ntopology:(")) return NetworkFormat::kBrite;
  if (OpensGmlGraph(opening)) return NetworkFormat::kGml;
  if (!opening.starts_with("\n{") && !opening.starts_with("\n[") &&
      (has("{'") || has("{}\n") || opening.ends_with("{}")))
    return NetworkFormat::kNetworkX;
  if (LooksLikeInet(text)) return NetworkFormat::kInet;
  return std::nullopt;
}

Topology ParseNetwork(std::string_view text, std::string_view file, const ReadOptions& options) {
  NetworkInput input(text, file, options);
  if (options.unit && options.unit->count() <= 0) {
    throw InputError(
        fmt::format("{}: network.unit is {}; it must be positive", input.name(), FormatDuration(*options.unit)));
  }
  return input.Finish(Read(input));
}

}  // namespace manyways
