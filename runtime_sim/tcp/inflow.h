#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "runtime_sim/tcp/segment.h"

namespace manyways {

// The receiving end of one direction of a simulated TCP connection. It puts the segments in order, acknowledges them,
// and offers a window that grows as the application reads, as Linux's does.
class Inflow {
 public:
  static constexpr uint64_t kFirstWindowBytes = 64 << 10;
  // Linux's default limit is the sender's buffer of 4 MiB, of which a part is overhead or waits to be refilled.
  static constexpr uint64_t kLargestWindowBytes = 3 << 20;

  // Gets each part of the connection's data once, and in order. `bytes` are the real ones among the segment's.
  using Deliver = std::function<void(const Segment& segment, std::string_view bytes)>;

  Inflow(uint64_t sender_name, uint64_t name) : sender_name_(sender_name), name_(name) {}

  uint64_t sender_name() const { return sender_name_; }
  uint64_t name() const { return name_; }
  uint64_t unread_bytes() const { return expected_ - read_; }

  // Takes a kOpen, kData or kProbe segment, which may be a duplicate. If the application `is_reading`, all that is
  // delivered counts as read.
  void Take(const Segment& segment, std::string_view bytes, bool is_reading, Time now, const Deliver& deliver,
            const EmitSegment& emit);
  // Sends a delayed acknowledgement if it is due, and says when the next one is.
  void Advance(Time now, const EmitSegment& emit);
  Time NextDue() const { return delayed_ ? delayed_->due : Time::max(); }
  // Notes that the application has read `bytes` more, and tells the sender if the window has grown by much.
  void NoteRead(uint64_t bytes, const EmitSegment& emit);

 private:
  // A packet that waits for a second one, so that both get one acknowledgement (RFC 5681).
  struct Delayed {
    Time due;
    Time sent_at;
  };

  // Returns how many of the segment's bytes are new.
  uint64_t AddBlock(const Segment& segment);
  void Pass(Segment segment, std::string_view bytes, const Deliver& deliver);
  uint64_t WindowEnd() const;
  void Acknowledge(Segment header, Feedback feedback, const EmitSegment& emit);

  uint64_t sender_name_;
  uint64_t name_;
  uint64_t expected_ = 0;
  uint64_t read_ = 0;
  uint64_t offered_end_ = kFirstWindowBytes;
  std::optional<Delayed> delayed_;
  std::multimap<uint64_t, std::pair<Segment, std::string>> early_;
  std::map<uint64_t, uint64_t> blocks_;  // The beginning and end of each run of early bytes.
  std::array<uint64_t, 3> latest_{};     // An offset in each of the blocks that have grown last.
};

}  // namespace manyways
