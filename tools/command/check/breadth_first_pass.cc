#include "tools/command/check/breadth_first_pass.h"

#include <algorithm>
#include <utility>

namespace manyways {
namespace {

constexpr size_t kMaxQueuedOrders = 1'000'000;
constexpr uint64_t kWorkPerMove = 8;
constexpr uint64_t kWorkPerOrder = 40;

ValueChange ChangeOf(const KeyHistory::Operation& operation, const SeenValues& values) {
  if (operation.function == Invocation::APPEND) return {std::nullopt, std::nullopt, operation.value};
  return {operation.Observes() ? std::optional(values.Of(operation.seen)) : std::nullopt,
          values.Of(operation.function == Invocation::READ ? operation.seen : operation.value), ""};
}

bool MayFollow(const PartialOrder& order, const ValueChange& change) {
  return change.from ? *change.from == order.value : !(change.IsWrite() && order.awaits_observer);
}

}  // namespace

BreadthFirstPass::BreadthFirstPass(const KeyHistory& history, const SeenValues& values, Frontier::Limit limit,
                                   uint64_t max_work)
    : history_(history),
      values_(values),
      limit_(limit),
      max_work_(max_work),
      completed_at_(history.operations.size()),
      lookahead_(history, values),
      orders_{{values.Of(history.initial)}} {
  for (size_t index = 0; index < history.events.size(); ++index) completed_at_[history.events[index].operation] = index;
}

BreadthFirstPass::Result BreadthFirstPass::Run() && {
  const auto result = [&](const Judgement& judgement) { return Result{judgement, tally_.is_exact, Work()}; };
  for (const auto [number, is_completion] : history_.events) {
    if (!is_completion) {
      if (!Invoke(number)) return result({});
      continue;
    }
    lookahead_.AdvanceTo(completed_at_[number]);
    std::optional<std::vector<PartialOrder>> extended = Complete(number);
    if (!extended) return result({});
    if (extended->empty()) {
      return result({Linearity::kNotLinearizable, history_.operations[number].label, orders_.front().last_placed});
    }
    orders_ = std::move(*extended);
    timed_out_.Settle(orders_);
    std::erase_if(open_, [due = number](const Open& open) { return open.operation == due; });
  }
  return result({Linearity::kLinearizable});
}

bool BreadthFirstPass::Invoke(size_t number) {
  const KeyHistory::Operation& operation = history_.operations[number];
  const ValueChange change = ChangeOf(operation, values_);
  if (operation.timed_out) {
    timed_out_.Add(change, operation.label);
    return true;
  }
  uint64_t taken = 0;
  for (const Open& open : open_) taken |= open.bit;
  Open begun{number, ~taken & (taken + 1), change};
  if (begun.bit == 0) return false;
  for (Open& open : open_) {
    open.earlier_twins &= ~begun.bit;
    if (open.change != change || !change.to) continue;
    if (completed_at_[open.operation] < completed_at_[number]) {
      begun.earlier_twins |= open.bit;
    } else {
      open.earlier_twins |= begun.bit;
    }
  }
  open_.push_back(begun);
  for (PartialOrder& order : orders_) {
    order.owed |= begun.bit;
    if (!change.IsRead()) order.usable |= begun.bit;
    PlaceReads(order);
  }
  return true;
}

std::optional<std::vector<PartialOrder>> BreadthFirstPass::Complete(size_t number) {
  const uint64_t due = std::ranges::find(open_, number, &Open::operation)->bit;
  std::vector<SeenValues::Prefix> wanted;
  for (const Open& open : open_) {
    if (open.change.from) wanted.push_back(*open.change.from);
  }
  const bool may_append = std::ranges::any_of(open_, [](const Open& open) { return !open.change.to; });
  const std::vector<uint32_t> kinds = timed_out_.LeadingTo(std::move(wanted), may_append);
  other_work_ += kinds.size() * kWorkPerMove;

  Frontier extended(limit_, tally_);
  for (PartialOrder order : orders_) {
    Enqueue(order);
    if ((order.owed & due) != 0 || (order.usable & due) == 0) continue;
    order.usable &= ~due;  // It was excused, so it may be left where nobody saw it.
    extended.Add(std::move(order));
  }
  for (Frontier expanded(limit_, tally_); !queue_.empty();) {
    if (Work() > max_work_ || queue_.size() > kMaxQueuedOrders) return std::nullopt;
    PartialOrder order = std::move(queue_.extract(queue_.begin()).mapped());
    if (((order.owed | order.usable) & due) == 0) {
      order.awaits_observer = false;  // Operations that begin later may see its value.
      extended.Add(std::move(order));
    } else if (const PartialOrder* const added = expanded.Add(std::move(order))) {
      Expand(*added, kinds);
    }
  }
  return std::move(extended).TakeAll();
}

void BreadthFirstPass::Expand(const PartialOrder& order, const std::vector<uint32_t>& kinds) {
  other_work_ += open_.size() + kinds.size();
  for (const Open& open : open_) {
    if ((order.usable & open.bit) == 0 || (order.usable & open.earlier_twins) != 0) continue;
    if (!MayFollow(order, open.change)) continue;
    PartialOrder next = After(order, open.change, history_.operations[open.operation].label);
    next.owed &= ~open.bit;
    next.usable &= ~open.bit;
    if (open.change.from) next.awaits_observer = false;
    Enqueue(std::move(next));
  }
  for (const uint32_t kind : kinds) {
    const ValueChange& change = timed_out_.change(kind);
    if (!MayFollow(order, change)) continue;
    other_work_ += kWorkPerMove;
    const std::optional<size_t> label = timed_out_.Spare(kind, order);
    const auto is_twin = [&](const Open& open) { return (order.usable & open.bit) != 0 && open.change == change; };
    if (!label || (change.to && std::ranges::any_of(open_, is_twin))) continue;
    PartialOrder next = After(order, change, *label);
    if (next.value == SeenValues::Prefix()) continue;
    timed_out_.Use(kind, next);
    Enqueue(std::move(next));
  }
}

PartialOrder BreadthFirstPass::After(const PartialOrder& order, const ValueChange& change, size_t label) {
  PartialOrder next = order;
  next.value = change.to ? *change.to : values_.Append(order.value, change.suffix);
  if (!lookahead_.MayBeSeen(next.value)) next.value = {};
  next.awaits_observer = true;
  next.last_placed = label;
  for (const Open& open : open_) {
    if (change.IsWrite() && !open.change.from) next.owed &= ~open.bit;
  }
  PlaceReads(next);
  other_work_ += open_.size() + next.used.size();
  return next;
}

void BreadthFirstPass::PlaceReads(PartialOrder& order) const {
  for (const Open& open : open_) {
    if ((order.owed & open.bit) == 0 || open.change.from != order.value || !open.change.IsRead()) continue;
    order.owed &= ~open.bit;
    order.awaits_observer = false;
    order.last_placed = history_.operations[open.operation].label;
  }
}

void BreadthFirstPass::Enqueue(PartialOrder order) {
  other_work_ += kWorkPerOrder;
  const size_t cost = order.Cost();
  queue_.emplace(cost, std::move(order));
}

}  // namespace manyways
