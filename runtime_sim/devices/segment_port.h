#pragma once

#include <string_view>

#include "api/address.h"
#include "api/time.h"
#include "runtime_sim/tcp/segment.h"

namespace manyways {

// What a member's connections and its streams both need of the runtime that is currently running the member.
class SegmentPort {
 public:
  virtual Time Now() const = 0;
  // When the node will have done the work that it has declared so far, or else Now().
  virtual Time ReadyAt() const = 0;
  // As an EmitSegment.
  virtual bool SendSegment(Address to, const Segment& segment, std::string_view bytes) = 0;

 protected:
  ~SegmentPort() = default;
};

}  // namespace manyways
