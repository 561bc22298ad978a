#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "api/codec.h"
#include "api/internal/context.h"
#include "api/internal/specs.h"
#include "base/memory/region.h"
#include "runtime_core/node/timer_table.h"
#include "runtime_core/scenario/scenario.h"

namespace manyways {

// A runtime's state for one member, in one cache line. The protocol's node object is stored directly after it.
struct alignas(internal::kNodeAlignment) NodeState : internal::NodeIdentity {
  void* object() { return this + 1; }
  // The pointer to the codec is stored after the node object. It exists only in a table that was made `with_codec`.
  Codec*& codec(const internal::RoleSpec& spec) {
    return *reinterpret_cast<Codec**>(static_cast<char*>(object()) + internal::PaddedSize(spec.size));
  }
  // These map a call's number to the id of its time-out timer, and to that timer, which is null unless it is pending.
  TimerId TimerIdOfCall(uint64_t call) const { return TimerId{call ^ random.key()}; }
  TimerTable::Timer* TimerOfCall(uint64_t call) const { return timers.Find(TimerIdOfCall(call)); }

  uint16_t role = 0;
  bool constructed : 1 = false;
  bool gated : 1 = false;      // Whether the node's sends must wait for its disk.
  bool watched : 1 = false;    // Whether the node's activity is reported to the runtime's ActivityListener.
  bool uses_disk : 1 = false;  // Whether the node has used its disk in this life.
  bool in_child : 1 = false;   // Whether another build runs the node. See ChildPort.
  // Whether the node has MemberChanges.
  bool has_member_changes : 1 = false;
  bool running = false;  // Whether the node takes inputs, and whether its actions have any effect.
  uint64_t hash = 0;     // The hash of this life's inputs and outputs.
  uint64_t sent = 0;     // Messages sent in all lives, so that a sender and a count identify one message.
  TimerTable timers;
};
static_assert(sizeof(NodeState) == internal::kNodeAlignment);

// The nodes of one process, stored at a fixed stride, so that finding or prefetching a node needs no lookup.
class NodeTable {
 public:
  // `member_at` returns the member for each index below `size`.
  NodeTable(const Scenario& scenario, bool with_codec, uint32_t size,
            const std::function<uint32_t(uint32_t index)>& member_at);

  uint32_t size() const { return size_; }
  // The bytes that one node takes.
  size_t stride() const { return stride_; }
  static size_t StrideFor(const Scenario& scenario, bool with_codec);

  NodeState& operator[](uint32_t index) const {
    return *reinterpret_cast<NodeState*>(region_.data() + index * stride_);
  }
  uint32_t IndexOf(const NodeState& node) const {
    return static_cast<uint32_t>((reinterpret_cast<const char*>(&node) - region_.data()) / stride_);
  }

 private:
  uint32_t size_;
  size_t stride_;
  Region region_;
};

}  // namespace manyways
