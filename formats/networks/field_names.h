#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "formats/networks/delay_notation.h"

namespace manyways {

// What a column of a table, or an attribute of a graph, holds.
enum class Field {
  kId,
  kLabel,
  kName,  // Used if there is no label.
  kLatitude,
  kLongitude,
  kPopulation,
  kWeight,  // Used as a site's weight or population, or as a link's delay if it has none.
  kUpload,
  kDownload,
  kAxis,
  kHeight,
  kSource,
  kTarget,
  kDelay,
  kRate,
  kBitsPerSecond,
  kSample,  // When a delay was measured, or the number of the measurement.
  kUnit,    // The unit of the delay in the same row.
  kLoss,
  kJitter,
};

inline constexpr size_t kFieldCount = static_cast<size_t>(Field::kJitter) + 1;

struct FieldName {
  Field field;
  DelayNotation notation = {};
  // Of several names for one field, the one of the lowest rank is read: "rtt", else "avg_rtt", else "max_rtt".
  int rank = 0;
};

// Recognises names such as "Lat", "host_bandwidth_up" and "RTT (ms)", ignoring case and ASCII punctuation. Returns
// nullopt for an unknown name.
std::optional<FieldName> ParseFieldName(std::string_view name);

}  // namespace manyways
