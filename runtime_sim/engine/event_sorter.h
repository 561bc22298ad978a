#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime_sim/engine/bucket.h"
#include "runtime_sim/events/event.h"

namespace manyways {

// Sorts the events of one block and window in linear time: by node, and each node's events in execution order.
//
// An event's key is the leading bits of its node and then its time. A radix sort orders the keys in two passes, which
// have no branch to mispredict. There are many more keys than events, so few events share one and must be compared.
// That suits a few events among many nodes as well as many events for each.
class EventSorter {
 public:
  // This many entries past the end of the result may be read, and they repeat its last. So a reader that looks ahead
  // needs no bounds checks.
  static constexpr size_t kOverhang = 18;
  // A result with at most this many events has no overhang.
  static constexpr size_t kFewEvents = 6;

  explicit EventSorter(Duration window_length);

  // The result points into the buckets, and is valid until the next call. The block has 2^block_bits nodes.
  std::span<const Event* const> Sort(std::span<Bucket* const> buckets, Time window_start, int block_bits);
  // Whether the last result of more than kFewEvents may have an alarm or a reply.
  bool may_have_timers() const { return may_have_timers_; }

 private:
  template <int kKeyBits>
  void SortByKeys(std::span<Bucket* const> buckets, size_t size, Time window_start, int block_bits);

  int time_bits_;
  bool may_have_timers_ = false;
  // Each item holds the address of an event above its key.
  std::vector<uint64_t> items_;
  std::vector<uint64_t> half_sorted_;
  std::vector<const Event*> sorted_;
};

}  // namespace manyways
