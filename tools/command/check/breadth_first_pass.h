#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "tools/command/check/frontier.h"
#include "tools/command/check/key_history.h"
#include "tools/command/check/lookahead.h"
#include "tools/command/check/seen_values.h"
#include "tools/command/check/timed_out_pool.h"

namespace manyways {

// Goes through a key's events once, and carries along the partial orders that fit the completions so far.
//
// An operation is placed only when a completion forces it, with these rules, none of which loses a valid order:
//   - A read is placed as soon as it fits.
//   - A write excuses all open writes and appends, since they can go just before it, where nobody sees them. They may
//     still be placed later instead. So nothing is placed early merely to be overwritten.
//   - All values that no operation may still see count as one.
//   - Of equal writes or compare-and-sets, the one that completes first is placed first, and a timed-out one last.
class BreadthFirstPass {
 public:
  struct Result {
    // The verdict is subject to the limit: see Frontier::Excess. It is kUnknown if the pass gave up.
    Judgement judgement;
    bool is_exact;
    uint64_t work;  // In units of about one comparison of two orders.
  };

  // The history and the values must outlive the pass.
  BreadthFirstPass(const KeyHistory& history, const SeenValues& values, Frontier::Limit limit, uint64_t max_work);

  // Gives up beyond `max_work`, or if more than 64 operations that complete are open at once.
  Result Run() &&;

 private:
  struct Open {
    size_t operation;
    uint64_t bit;
    ValueChange change;
    uint64_t earlier_twins = 0;  // The equal operations that complete sooner.
  };

  bool Invoke(size_t number);
  // Returns the orders that extend `orders_` up to this operation. Returns std::nullopt if it gives up.
  std::optional<std::vector<PartialOrder>> Complete(size_t number);
  void Expand(const PartialOrder& order, const std::vector<uint32_t>& kinds);
  PartialOrder After(const PartialOrder& order, const ValueChange& change, size_t label);
  void PlaceReads(PartialOrder& order) const;
  void Enqueue(PartialOrder order);
  uint64_t Work() const { return tally_.comparisons + other_work_; }

  const KeyHistory& history_;
  const SeenValues& values_;
  Frontier::Limit limit_;
  uint64_t max_work_;
  std::vector<size_t> completed_at_;  // For each operation, the index of its completion.

  Lookahead lookahead_;
  std::vector<Open> open_;
  TimedOutPool timed_out_;
  std::vector<PartialOrder> orders_;
  std::multimap<size_t, PartialOrder> queue_;  // By cost, so that few orders are expanded and then found dominated.
  Frontier::Tally tally_;
  uint64_t other_work_ = 0;
};

}  // namespace manyways
