#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>

#include "api/time.h"
#include "runtime_sim/tcp/segment.h"

namespace manyways {

// A sender's unacknowledged messages, at consecutive offsets. Each consists of its real bytes, and then its padding.
class SendQueue {
 public:
  struct Message {
    Segment header;  // What each of its segments begins as. The last one alone keeps `ends_message`.
    std::string bytes;
    uint64_t padding;
    Time ready_at;  // It is not sent before this time.
  };

  uint64_t end() const { return end_; }

  // The message must not be empty.
  void Add(Message message) {
    message.header.offset = end_;
    end_ += message.bytes.size() + message.padding;
    messages_.push_back(std::move(message));
  }
  void DropBefore(uint64_t offset) {
    while (!messages_.empty() && EndOf(messages_.front()) <= offset) messages_.pop_front();
  }

  // `offset` must be that of a queued byte.
  const Message& At(uint64_t offset) const {
    return *std::ranges::partition_point(messages_, [&](const Message& message) { return EndOf(message) <= offset; });
  }
  // Returns the longest segment from `begin` that stays within `end` and one message, and its real bytes. One that has
  // real bytes is no train.
  std::pair<Segment, std::string_view> Cut(uint64_t begin, uint64_t end) const {
    const Message& message = At(begin);
    const uint64_t skipped = std::min<uint64_t>(begin - message.header.offset, message.bytes.size());
    if (skipped < message.bytes.size()) end = std::min(end, begin + Segment::kPacketBytes);
    Segment segment = message.header;
    segment.offset = begin;
    segment.length = static_cast<uint32_t>(std::min(end, EndOf(message)) - begin);
    segment.ends_message = segment.ends_message && segment.end() == EndOf(message);
    return {segment, std::string_view(message.bytes).substr(skipped, segment.length)};
  }

 private:
  static uint64_t EndOf(const Message& message) {
    return message.header.offset + message.bytes.size() + message.padding;
  }

  std::deque<Message> messages_;
  uint64_t end_ = 0;
};

}  // namespace manyways
