#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "tools/command/check/seen_values.h"

namespace manyways {

// All that matters about an order of some of a key's operations for how it can go on.
struct PartialOrder {
  // How much of what later operations may need the order has used up.
  size_t Cost() const { return used.size(); }

  SeenValues::Prefix value;
  // The open operations that it must still place, and those that it still may. Each open operation has a bit.
  uint64_t owed = 0;
  uint64_t usable = 0;
  // Whether it ends with operations that were placed only so that another could see them, and none has yet.
  bool awaits_observer = false;
  // The counters of TimedOutPool that its timed-out operations count against, sorted, with repetitions.
  std::vector<uint32_t> used = {};
  std::optional<size_t> last_placed = std::nullopt;
};

// A set of partial orders, none of which is at least as good as another in every respect. Orders that differ only in
// the timed-out operations that they have used can be exponentially many, so their number is limited.
class Frontier {
 public:
  // What happens to an order beyond the limit.
  enum class Excess : uint8_t {
    // It is dropped. The frontier then holds only real orders, so reaching the history's end proves it linearizable.
    kDrop,
    // It is merged with another into one that is as good as both. The frontier then covers all real orders, so running
    // empty proves the history not linearizable.
    kMerge,
  };
  struct Limit {
    size_t width;
    Excess excess;
  };
  struct Tally {
    uint64_t comparisons = 0;
    bool is_exact = true;  // Whether the limit has never been exceeded.
  };

  Frontier(Limit limit, Tally& tally) : limit_(limit), tally_(tally) {}

  // Returns the order as it was added, which is valid until the next call. Returns null if it was not.
  const PartialOrder* Add(PartialOrder order);
  std::vector<PartialOrder> TakeAll() &&;

 private:
  Limit limit_;
  Tally& tally_;
  std::map<SeenValues::Prefix, std::vector<PartialOrder>> by_value_;
};

}  // namespace manyways
