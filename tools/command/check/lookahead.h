#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

#include "tools/command/check/key_history.h"
#include "tools/command/check/seen_values.h"

namespace manyways {

// Tells which values an operation may still see, at one event of a history. A write that begins after this event
// overwrites the present value by the time it completes, so the operations that begin later still do not count.
class Lookahead {
 public:
  // The history and the values must outlive this object.
  Lookahead(const KeyHistory& history, const SeenValues& values);

  // Moves on to the event with this index.
  void AdvanceTo(size_t event);
  // Returns whether an operation may see this value, or one that appends derive from it.
  bool MayBeSeen(SeenValues::Prefix value) const;

 private:
  uint32_t SeenBy(size_t operation) const { return values_.Of(history_.operations[operation].seen).first; }

  const KeyHistory& history_;
  const SeenValues& values_;
  std::vector<size_t> overwritten_at_;  // For each event, the first completion of a write that begins no sooner.
  size_t now_ = 0;
  size_t horizon_ = 0;
  // The values seen by the operations that begin before `horizon_` and have not completed before `now_`.
  std::multiset<uint32_t> watched_;
};

}  // namespace manyways
