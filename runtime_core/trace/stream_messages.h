#pragma once

#include <cstdint>

#include "api/message.h"
#include "runtime_core/trace/stream_messages.pb.h"

namespace manyways {

using StreamMessages =
    MessageList<StreamConnect, StreamOpened, StreamBytes, StreamEnd, StreamClose, StreamRoom, StreamFailed>;

// Returns whether a reliable message of this type stands for something that happens on a byte stream.
constexpr bool IsStreamMessage(uint32_t type) {
  const auto is_among = [type]<typename... Messages>(MessageList<Messages...> /*list*/) {
    return ((type == kWireNumber<Messages>) || ...);
  };
  return is_among(StreamMessages());
}

}  // namespace manyways
