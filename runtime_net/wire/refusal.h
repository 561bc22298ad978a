#pragma once

#include <string_view>

#include "runtime_core/observing/drop.h"

namespace manyways {

// Why a datagram or a connection is turned away.
struct Refusal {
  Drop cause;
  std::string_view reason;  // A literal, which goes on from "it".
};

}  // namespace manyways
