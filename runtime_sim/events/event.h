#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <queue>
#include <tuple>
#include <vector>

#include "api/caller.h"
#include "api/internal/payload.h"
#include "api/time.h"

namespace manyways {

// Copies `size` bytes, and the padding after them.
inline void CopyWords(char* destination, const char* source, size_t size) {
  for (size_t offset = 0; offset < size; offset += 8) {
    std::memcpy(destination + offset, source + offset, 8);
    // Payloads are a few words long. Left alone, the compiler turns this loop into a call that costs more.
    asm("" : "+r"(offset));
  }
}

// Something that will happen to a node. A message's bytes follow the Event in memory, so a queue or an MPI buffer is
// just a sequence of events stored back to back, and nothing on a message's path allocates.
struct Event {
  // The kinds are listed in the order in which a node handles the events of one instant. A kDevice event wakes the
  // node's disk, or one of its connections or streams, and its `from` holds a Device. A kMessage has reached the node's
  // access link; if it has to wait there, it is queued again as kDownloaded.
  enum class Kind : uint8_t { kFault, kLife, kAlarm, kDevice, kMessage, kDownloaded };
  enum Device : uint8_t { kDisk, kConnection, kStream };
  // A kLife event with this type is a crash. Any other type is the incarnation that starts.
  static constexpr uint32_t kCrash = UINT32_MAX;
  // A full segment of a connection is somewhat larger than any datagram of a node.
  static constexpr size_t kMostPayloadBytes = 1536;
  static constexpr size_t kMostBytes = 32 + kMostPayloadBytes + 8;

  // The body is the padded payload and, unless the message is plain, the call's number.
  size_t body_bytes() const { return internal::PaddedSize(size) + size_t{delivery != Delivery::kPlain ? 8U : 0U}; }
  size_t bytes() const { return sizeof(Event) + body_bytes(); }
  const char* body() const { return reinterpret_cast<const char*>(this + 1); }

  bool has_timer() const { return (kind == Kind::kAlarm) | (delivery == Delivery::kReply); }

  uint64_t CallIn(const char* body) const {
    uint64_t call = 0;
    if (delivery != Delivery::kPlain) std::memcpy(&call, body + internal::PaddedSize(size), sizeof call);
    return call;
  }

  // Writes bytes() bytes: this event, and then `body`.
  void CopyTo(char* destination, const char* body) const {
    const size_t rest = body_bytes();
    std::memcpy(destination, this, sizeof(Event));
    CopyWords(destination + sizeof(Event), body, rest);
  }

  // The total order of a run.
  friend bool operator<(const Event& a, const Event& b) {
    return std::tie(a.time, a.node, a.kind, a.from, a.count) < std::tie(b.time, b.node, b.kind, b.from, b.count);
  }
  friend bool operator>(const Event& a, const Event& b) { return b < a; }

  Time time;
  uint32_t node = 0;   // The receiver's index on its rank.
  uint32_t from = 0;   // A message's sender.
  uint64_t count = 0;  // The sender's count, the timer's id, the position in the schedule, or see FaultEvent().
  uint32_t type = 0;
  uint16_t size = 0;
  Kind kind = Kind::kLife;
  Delivery delivery = Delivery::kPlain;
};
static_assert(sizeof(Event) == 32 && kMaxDatagramBytes <= Event::kMostPayloadBytes);

// Calls `visit` for each of the events that are stored back to back from `begin` to `end`.
template <typename Visit>
void ForEachEvent(const char* begin, const char* end, Visit visit) {
  while (begin != end) {
    const Event& event = *reinterpret_cast<const Event*>(begin);
    begin += event.bytes();
    visit(event);
  }
}

// An event whose body is stored elsewhere. `body` is null if the event has none.
struct DetachedEvent {
  friend bool operator>(const DetachedEvent& a, const DetachedEvent& b) { return a.event > b.event; }

  Event event;
  const char* body;
};

// A heap with the earliest event on top.
using EventHeap = std::priority_queue<DetachedEvent, std::vector<DetachedEvent>, std::greater<>>;

}  // namespace manyways
