#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "api/internal/context.h"
#include "runtime_core/node/timer_table.h"
#include "runtime_core/trace/stream_messages.h"

namespace manyways {

// A node's byte streams and listening ports, as far as they follow from its inputs. The table is stored in the node's
// TimerTable, as the callback of a timer that is never due. So a node without streams pays nothing for it, a crash
// destroys it, and a checkpoint saves it as that timer's message.
struct StreamTable {
  struct Stream {
    std::string_view unread() const { return std::string_view(buffer).substr(taken); }
    bool has_failed() const { return status > StreamStatus::kEnded; }
    bool is_writable() const { return !has_failed() && !is_closed_for_writing; }
    void Add(std::string_view bytes);
    std::string Take(size_t most);
    void Open(const StreamOpened& opened);

    Address address;  // The other end, as the trace names it.
    StreamStatus status = StreamStatus::kConnecting;
    bool is_closed_for_writing = false;
    bool belongs_to_tasks = false;
    uint16_t listening_port = 0;
    Endpoint peer = {};
    uint64_t held_bytes = 0;  // Written, but waiting at the disk gate.
    std::string buffer = {};  // The first `taken` bytes have been read.
    size_t taken = 0;
    std::vector<TimerId> waiters = {};  // The actions to run at the next change.
  };

  // Returns null if the node has not used streams in this life. `slot` is where to look first, and is updated.
  static StreamTable* Find(const TimerTable& timers, size_t& slot);
  // Throws std::invalid_argument if the bytes are not what Message() has saved.
  static StreamTable Restore(const std::string& saved);

  // These two make it a Callback. A table with a listener of ByteStream::Serve() cannot be saved.
  void operator()() const {}
  uint32_t Message(internal::PayloadCopy* copy) const;

  uint64_t last_id = 0;
  // By port. The value is null if accepted streams go to the node's handlers.
  std::map<uint16_t, std::shared_ptr<internal::Callback>> listeners = {};
  std::map<StreamId, Stream> streams = {};
};

// Describes a stream that has opened. `listening_port` is zero if the node has connected.
StreamOpened DescribeOpening(StreamId stream, uint16_t listening_port, const Endpoint& peer);

}  // namespace manyways
