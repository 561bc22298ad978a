#include "tools/command/check/timed_out_pool.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

namespace manyways {

void TimedOutPool::Add(const ValueChange& change, size_t label) {
  // No order gains by an operation that changes nothing, or that leaves a value that nobody sees.
  if (change.IsRead() || change.to == SeenValues::Prefix()) return;
  std::vector<uint32_t>& alike = by_result_[change.to];
  auto found = std::ranges::find(alike, change, [&](uint32_t kind) { return kinds_[kind].change; });
  if (found == alike.end()) {
    kinds_.push_back({change, NewCounter(), alike.empty() ? NewCounter() : kinds_[alike.front()].result_counter});
    found = alike.insert(found, kinds_.size() - 1);
  }
  Kind& kind = kinds_[*found];
  kind.labels.push_back(label);
  ++left_[kind.counter];
  ++left_[kind.result_counter];
}

uint32_t TimedOutPool::NewCounter() {
  left_.push_back(0);
  return left_.size() - 1;
}

size_t TimedOutPool::Left(uint32_t counter, const PartialOrder& order) const {
  return left_[counter] - std::ranges::equal_range(order.used, counter).size();
}

std::optional<size_t> TimedOutPool::Spare(uint32_t kind, const PartialOrder& order) const {
  const Kind& its = kinds_[kind];
  const size_t left = Left(its.counter, order);
  if (left == 0 || Left(its.result_counter, order) == 0) return std::nullopt;
  return its.labels[its.labels.size() - left];
}

void TimedOutPool::Use(uint32_t kind, PartialOrder& order) const {
  for (const uint32_t counter : {kinds_[kind].counter, kinds_[kind].result_counter}) {
    order.used.insert(std::ranges::upper_bound(order.used, counter), counter);
  }
}

std::vector<uint32_t> TimedOutPool::LeadingTo(std::vector<SeenValues::Prefix> wanted, bool may_append) const {
  std::vector<uint32_t> useful;
  const auto is_left = [&](uint32_t kind) { return left_[kinds_[kind].counter] > 0; };
  if (may_append || by_result_.contains(std::nullopt)) {
    for (uint32_t kind = 0; kind < kinds_.size(); ++kind) {
      if (is_left(kind)) useful.push_back(kind);
    }
    return useful;
  }
  for (std::set<SeenValues::Prefix> visited; !wanted.empty();) {
    const auto found = by_result_.find(wanted.back());
    const bool is_new = visited.insert(wanted.back()).second;
    wanted.pop_back();
    if (!is_new || found == by_result_.end()) continue;
    for (const uint32_t kind : found->second) {
      if (!is_left(kind)) continue;
      useful.push_back(kind);
      if (const auto& from = kinds_[kind].change.from) wanted.push_back(*from);
    }
  }
  return useful;
}

void TimedOutPool::Settle(std::vector<PartialOrder>& orders) {
  std::vector<uint32_t> common = orders.front().used;
  for (const PartialOrder& order : orders) {
    std::vector<uint32_t> both;
    std::ranges::set_intersection(common, order.used, std::back_inserter(both));
    common = std::move(both);
  }
  for (const uint32_t counter : common) {
    --left_[counter];
    for (PartialOrder& order : orders) order.used.erase(std::ranges::find(order.used, counter));
  }
}

}  // namespace manyways
