#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace manyways {

enum class NetworkFormat {
  kMatrix,
  kEdgeList,
  kMeasurements,
  kVivaldi,
  kPlaces,
  kGml,
  kGraphMl,
  kGtItm,
  kBrite,
  kInet,
  kNetworkX,
  kSimGrid,
};

// What users call the formats, in the same order.
inline constexpr std::array<std::string_view, 12> kFormatNames = {"matrix", "edges", "measurements", "vivaldi",
                                                                  "places", "gml",   "graphml",      "gt_itm",
                                                                  "brite",  "inet",  "networkx",     "simgrid"};

// The error message for a file that is in none of these formats.
inline constexpr std::string_view kUnknownFormat =
    "the format is not recognised; give a square matrix of delays, GML, GraphML, GT-ITM's alt format, BRITE, Inet, a "
    "SimGrid platform, an edge list (from, to, delay), Vivaldi coordinates (id, x, y, height) or a table of places "
    "(name, "
    "latitude, longitude), or set network.format or network.columns (--format, --columns)";

// Ignores case and punctuation. Throws std::invalid_argument, with a message for the user, if there is no such format.
NetworkFormat FormatNamed(std::string_view name);

// Returns the format that the start of the text identifies. Tables have no such sign, and return nullopt.
std::optional<NetworkFormat> FindAnnouncedFormat(std::string_view text);

}  // namespace manyways
