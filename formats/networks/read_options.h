#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "formats/networks/network_format.h"

namespace manyways {

// What the user has said about a network file. A setting that is left empty comes from the file.
struct ReadOptions {
  // The unit of delays, by default milliseconds, and whether they are round trips, which are halved. It is an error if
  // the file states otherwise. Delays computed from coordinates on the earth are never halved.
  std::optional<std::chrono::nanoseconds> unit = {};
  std::optional<bool> round_trip = {};
  std::optional<NetworkFormat> format = {};
  std::string columns = {};  // "FROM,TO,DELAY": the names of three columns, or their numbers from 1.
  bool limits_work = true;   // Whether to refuse a matrix whose gaps would take long to fill.
};

}  // namespace manyways
