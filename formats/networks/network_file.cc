#include "formats/networks/network_file.h"

#include <fmt/format.h>

#include <utility>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "formats/networks/diagnostics.h"
#include "formats/networks/latency_matrix.h"
#include "formats/networks/network_format.h"
#include "formats/networks/readers.h"
#include "formats/networks/table_layout.h"

namespace manyways {
namespace {

Topology Read(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics) {
  using enum NetworkFormat;
  const bool is_detected = !options.format && options.columns.empty();
  const std::optional<NetworkFormat> announced = is_detected ? FindAnnouncedFormat(text) : options.format;
  if (!options.columns.empty() && announced && announced != kEdgeList && announced != kMeasurements) {
    diagnostics.Fail(1,
                     "only edges and measurements have columns to name; leave out network.columns or network.format");
  }
  if (announced == kGml) return ReadGml(text, options, diagnostics);
  if (announced == kGraphMl) return ReadGraphMl(text, options, diagnostics);
  if (announced == kGtItm) return ReadGtItm(text, options, diagnostics);
  if (announced == kBrite) return ReadBrite(text, options, diagnostics);
  if (announced == kInet) return ReadInet(text, options, diagnostics);
  if (announced == kNetworkX) return ReadNetworkX(text, options, diagnostics);
  if (announced == kSimGrid) return ReadSimGrid(text, options, diagnostics);

  auto [format, rows] = FindTableLayout(text, options, diagnostics);
  if (format == kVivaldi) return ReadVivaldi(std::move(rows), options, diagnostics);
  if (format == kPlaces) return ReadPlaces(std::move(rows), diagnostics);
  if (format == kMatrix) return ReadLatencyMatrix(rows.table(), options, diagnostics);
  return ReadEdgeList(std::move(rows), options, diagnostics);
}

}  // namespace

Topology ParseNetwork(std::string_view text, std::string_view file, const ReadOptions& options) {
  if (options.unit && options.unit <= std::chrono::nanoseconds(0)) {
    throw InputError(
        fmt::format("{}: network.unit is {}; it must be positive", Printable(file), FormatDuration(*options.unit)));
  }
  Diagnostics diagnostics(file);
  Topology topology = Read(text, options, diagnostics);
  diagnostics.CopyTo(topology);
  return topology;
}

}  // namespace manyways
