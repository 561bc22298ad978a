#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "api/random.h"
#include "api/stream_status.h"
#include "runtime_core/node/stream_rules.h"
#include "runtime_sim/devices/duplex.h"

namespace manyways {

// What a simulated stream has to report to its node.
struct StreamNews {
  enum class Kind : uint8_t { kOpened, kBytes, kEnded, kRoom, kFailed };

  Kind kind;
  uint64_t count = 0;  // That of the other end's message which has caused it, or zero.
  std::string bytes = {};
  StreamStatus cause = {};
};

// One end of a simulated byte stream, as its node sees it. It decides what the node is told next, and applies the
// StreamRules.
class SimulatedSocket {
 public:
  // `opening_count` is the count of the dialing node's StreamConnect.
  SimulatedSocket(const StreamRules& rules, uint64_t name, bool dials, uint64_t opening_count, Time opens_at);

  // The node's requests. None takes effect on the network before `ready_at`.
  bool HasRoom(uint64_t held_bytes);
  void Write(std::string_view bytes, uint64_t count, Time ready_at);
  void NoteTaken(uint64_t bytes) { unread_ -= bytes; }
  void CloseForWriting(uint64_t count, Time ready_at) { duplex_.End(count, ready_at); }
  void Close(uint64_t count, Time ready_at);

  // Takes any segment from the other end.
  void Take(const Segment& segment, std::string_view bytes, Time now, const EmitSegment& emit);
  // Sends what is due, and applies the time-outs.
  void Advance(Time now, const EmitSegment& emit);
  // When to call Advance() next, unless something else happens first.
  Time NextDue() const;
  // Ends the stream, and tells the other end unless `emit` is empty.
  void Fail(StreamStatus cause, const EmitSegment& emit);

  bool has_news() const { return NextNews().has_value(); }
  // Requires has_news(). `random` decides where the bytes are cut.
  StreamNews TakeNews(RandomStream& random);

  // Whether the node has closed the stream and all its bytes have arrived. The socket then only answers segments.
  bool is_flushed() const { return flushed_at_.has_value(); }
  bool has_failed() const { return failure_.has_value(); }
  // Whether the socket can be forgotten.
  bool is_over() const { return failure_ && is_closed_; }

 private:
  // Linux keeps a closed socket for this long, and so answers the other end's last segments without a reset.
  static constexpr Duration kAfterlife = 60s;

  std::optional<StreamNews::Kind> NextNews() const;
  Time Deadline() const;

  const StreamRules& rules_;
  Duplex duplex_;
  uint64_t opening_count_;
  Time active_at_;
  uint64_t unread_ = 0;  // By the node, which has been given them.
  uint64_t held_ = 0;    // At the disk gate, as far as HasRoom() has been told.
  bool awaits_room_ = false;
  bool has_told_opening_ = false;
  bool has_told_end_ = false;
  bool is_closed_ = false;  // The node is told nothing more.
  std::optional<Time> flushed_at_;
  std::optional<StreamStatus> failure_;
};

}  // namespace manyways
