#pragma once

#include <cstdint>
#include <string_view>

#include "api/internal/context.h"

namespace manyways {

// A place in a protocol where a simulation may bring about something rare. Declare it at namespace scope:
//
//   const manyways::FaultPoint kSmallBatch("small_batch");
//   const size_t limit = kSmallBatch.Strikes() ? 1 : 100;
//
// Both outcomes must be correct. Declarations that share a name are one point.
class FaultPoint {
 public:
  explicit FaultPoint(std::string_view name);

  // True only while a fault of the scenario has switched the point on, and so never on real sockets. A scenario can
  // also set off any other fault when a node gets here.
  bool Strikes() const { return internal::CurrentNode().Strikes(number_); }

 private:
  uint32_t number_;
};

}  // namespace manyways
