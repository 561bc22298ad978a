#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "tools/command/check/frontier.h"
#include "tools/command/check/seen_values.h"

namespace manyways {

// What an operation does to a key's value.
struct ValueChange {
  auto operator<=>(const ValueChange&) const = default;

  bool IsRead() const { return from && from == to; }
  bool IsWrite() const { return !from && to; }

  std::optional<SeenValues::Prefix> from;  // The value that it needs. Empty if it fits any.
  std::optional<SeenValues::Prefix> to;    // The value that it leaves. Empty for an append.
  std::string_view suffix;                 // What an append adds.
};

// The timed-out operations that have begun. They never end, so those that make the same change are interchangeable, and
// are counted as one kind. Those that leave the same value are counted together as well: when two orders that reached a
// value in different ways are merged, that count is what they have in common.
class TimedOutPool {
 public:
  void Add(const ValueChange& change, size_t label);
  const ValueChange& change(uint32_t kind) const { return kinds_[kind].change; }

  // Returns the label of an operation of this kind that the order has not placed, if there is one.
  std::optional<size_t> Spare(uint32_t kind, const PartialOrder& order) const;
  // Records that the order has placed an operation of this kind.
  void Use(uint32_t kind, PartialOrder& order) const;
  // Returns the kinds that may help to reach one of the values `wanted`, or all kinds if an append may come between.
  std::vector<uint32_t> LeadingTo(std::vector<SeenValues::Prefix> wanted, bool may_append) const;
  // Moves what all of the orders have used from them to the pool, which keeps orders small.
  void Settle(std::vector<PartialOrder>& orders);

 private:
  struct Kind {
    ValueChange change;
    uint32_t counter;
    uint32_t result_counter;
    std::vector<size_t> labels = {};
  };

  uint32_t NewCounter();
  size_t Left(uint32_t counter, const PartialOrder& order) const;

  std::vector<Kind> kinds_;
  // The kinds that leave each value. Appends are under std::nullopt.
  std::map<std::optional<SeenValues::Prefix>, std::vector<uint32_t>> by_result_;
  std::vector<size_t> left_;  // For each counter, how many operations there are besides those that Settle() has taken.
};

}  // namespace manyways
