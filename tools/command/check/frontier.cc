#include "tools/command/check/frontier.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace manyways {
namespace {

// Of two orders that leave the same value, returns whether `one` can go on in every way that `other` can.
bool Dominates(const PartialOrder& one, const PartialOrder& other) {
  return (one.owed & ~other.owed) == 0 && (other.usable & ~one.usable) == 0 &&
         (!one.awaits_observer || other.awaits_observer) && one.used.size() <= other.used.size() &&
         std::ranges::includes(other.used, one.used);
}

bool DifferOnlyInUse(const PartialOrder& one, const PartialOrder& other) {
  return one.owed == other.owed && one.usable == other.usable && one.awaits_observer == other.awaits_observer;
}

}  // namespace

const PartialOrder* Frontier::Add(PartialOrder order) {
  std::vector<PartialOrder>& orders = by_value_[order.value];
  tally_.comparisons += orders.size();
  if (std::ranges::any_of(orders, [&](const PartialOrder& other) { return Dominates(other, order); })) return nullptr;
  const auto erase_dominated = [&] {
    tally_.comparisons += orders.size();
    std::erase_if(orders, [&](const PartialOrder& other) { return Dominates(order, other); });
  };
  erase_dominated();

  size_t rivals = 0;
  PartialOrder* costliest = nullptr;
  for (PartialOrder& other : orders) {
    if (!DifferOnlyInUse(order, other)) continue;
    ++rivals;
    if (costliest == nullptr || other.Cost() >= costliest->Cost()) costliest = &other;
  }
  if (rivals >= limit_.width) {
    tally_.is_exact = false;
    if (limit_.excess == Excess::kDrop) {
      return order.Cost() < costliest->Cost() ? &(*costliest = std::move(order)) : nullptr;
    }
    std::vector<uint32_t> common;
    std::ranges::set_intersection(order.used, costliest->used, std::back_inserter(common));
    order.used = std::move(common);
    erase_dominated();
  }
  return &orders.emplace_back(std::move(order));
}

std::vector<PartialOrder> Frontier::TakeAll() && {
  std::vector<PartialOrder> all;
  for (auto& [value, orders] : by_value_) std::ranges::move(orders, std::back_inserter(all));
  return all;
}

}  // namespace manyways
