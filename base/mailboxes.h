#pragma once

#include <google/protobuf/message_lite.h>

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "base/descriptor.h"

namespace manyways {

// A short cut for two processes that take turns to send each other messages. In shared memory, each has a box for one
// message. A box is open only while its owner is watching it, and any other message must travel some other way.
// docs/child-protocol.md gives the layout.
class Mailboxes {
 public:
  enum class Side : uint8_t { kFirst, kSecond };

  // Returns the memory for both sides.
  static Descriptor MakeMemory();
  Mailboxes(const Descriptor& memory, Side side);

  // Opens this side's box. Call it before sending a message that will be answered.
  void Open();
  // Puts the message into the other side's box, and returns whether it could. Either way, that box is then no longer
  // open. A null message only closes it.
  bool Put(const google::protobuf::MessageLite* message);
  // Watches this side's box for a short time, and closes it. The bytes last until the next Open().
  std::optional<std::string_view> Watch();

 private:
  struct Box;
  struct Unmap {
    void operator()(Box* boxes) const;
  };

  // Lets another process run, unless that has lately been slow. Returns whether it did.
  bool OfferCore();

  std::unique_ptr<Box, Unmap> boxes_;
  Box* own_;
  Box* other_;
  std::chrono::steady_clock::time_point offers_from_;
};

}  // namespace manyways
