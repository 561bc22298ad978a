#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "api/address.h"
#include "api/caller.h"
#include "api/internal/context.h"
#include "api/internal/type_name.h"
#include "api/time.h"

namespace manyways {

// In place of a timer's type: it is a call's time-out.
inline constexpr uint32_t kCallTimeoutType = internal::NumberOfName("manyways.CallTimeout");

// One thing that a handler did, without its bytes. An outcome lists them. That is what pairs sends with receipts
// without running the protocol, and what a divergence shows as expected.
struct Output {
  // The values are stored in traces.
  enum class Kind : uint8_t {
    // These four have to, reliable, delivery, type and size. The count is the sender's, or zero unless it leaves now.
    kSend = 1,
    kHold = 2,         // It waits for the disk.
    kRelease = 3,      // It has waited.
    kEncoded = 4,      // A codec's datagram. Its type is TagOf() its bytes.
    kSetTimer = 5,     // count and slot; delay and period; type: that of its message, or zero for other code
    kCancelTimer = 6,  // count
    kWrite = 7,        // write, file; size: of the bytes, or to truncate to
    kSync = 8,         // count
  };

  friend bool operator==(const Output&, const Output&) = default;

  bool is_message() const { return kind <= Kind::kEncoded; }
  // Whether this is a message going on its way.
  bool departs() const { return is_message() && count != 0; }

  Kind kind{};
  Address to = {};
  bool reliable = false;
  Delivery delivery = Delivery::kPlain;
  internal::DiskWrite::Kind write = {};
  uint16_t check = 0;  // For a message and a write: the low bits of TagOf() its bytes.
  uint32_t type = 0;
  uint32_t slot = 0;
  uint64_t size = 0;
  uint64_t count = 0;
  Duration delay = {};
  Duration period = {};
  std::string_view file = {};
};

uint32_t TagOf(std::string_view bytes);

void AppendOutput(const Output& output, std::string& outputs);
// Takes one off the front. Returns false if none is left, or what is left makes no sense.
bool TakeOutput(std::string_view& outputs, Output& output);

template <typename Visit>
void ForEachOutput(std::string_view outputs, Visit visit) {
  for (Output output; TakeOutput(outputs, output);) visit(output);
}

}  // namespace manyways
