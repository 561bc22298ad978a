#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "formats/networks/topology.h"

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

// Ignores case and punctuation. Throws std::invalid_argument, with a message for the user, if there is no such format.
NetworkFormat FormatNamed(std::string_view name);

// What the user has said about a network file. A setting that is left empty comes from the file.
struct ReadOptions {
  // The unit of delays, by default milliseconds, and whether they are round trips, which are halved. It is an error if
  // the file states otherwise. Delays computed from coordinates on the earth are never halved.
  std::optional<std::chrono::nanoseconds> unit = {};
  std::optional<bool> round_trip = {};
  std::optional<NetworkFormat> format = {};
  std::string columns = {};  // "FROM,TO,DELAY": the names of three columns, or their numbers from 1.
  // A matrix is refused if filling its gaps needs more steps than this. The default takes under ten seconds. Steps are
  // counted, and not timed, so that every machine accepts the same files.
  uint64_t most_filling_steps = 4'000'000'000;
};

// Parses a network in any of the formats in docs/network-files.md. Unless `options` name the format, it is
// detected from the content alone.
// `text` must be as ReadTextFile() returns it, and `file` is the name to use in errors and warnings.
//
// Throws InputError, in the form "file:line: cause; remedy", if the text is in no known format, is damaged, is
// ambiguous, or exceeds a limit.
Topology ParseNetwork(std::string_view text, std::string_view file, const ReadOptions& options);

}  // namespace manyways
