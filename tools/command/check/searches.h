#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "api/linearizability/order_search.h"
#include "tools/command/check/key_history.h"
#include "tools/command/check/seen_values.h"

namespace manyways {

// Both searches are sound and complete, given enough budget. Run() subtracts what it uses from `budget`, and may be
// called again after kUnknown. The history must outlive the search.

// The search of the Linearizable property. It soon finds an order even among very many concurrent operations. But to
// show that there is none, it must try every set of the timed-out operations whose values have been seen.
class DepthFirstSearch {
 public:
  explicit DepthFirstSearch(const KeyHistory& history);
  Judgement Run(uint64_t& budget);

 private:
  internal::OrderSearch<KeyValueModel> search_;
};

// A search for which timed-out operations are cheap. It brackets the verdict between a pass that keeps too few orders
// and one that keeps too many, and widens both until one of them decides. It takes no more than 64 open operations.
class BreadthFirstSearch {
 public:
  explicit BreadthFirstSearch(const KeyHistory& history) : history_(history), values_(history) {}
  Judgement Run(uint64_t& budget);

 private:
  const KeyHistory& history_;
  SeenValues values_;
  size_t width_ = 1;
};

// Judges all keys, and returns the first violation that it finds. The two searches take ever longer turns, and each may
// use `budget` in total.
Judgement JudgeKeys(const std::vector<KeyHistory>& keys, uint64_t budget);

}  // namespace manyways
