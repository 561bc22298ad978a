#include "tools/command/check/searches.h"

#include <algorithm>
#include <list>
#include <optional>

#include "tools/command/check/breadth_first_pass.h"

namespace manyways {
namespace {

constexpr uint64_t kLabelOfInitialValue = UINT64_MAX;
// A breadth-first pass meets no dead ends, so it is charged one for as much work as takes about a microsecond.
constexpr uint64_t kWorkPerDeadEnd = 256;

// Runs the search with no more than `turn` of the budget.
template <typename Search>
Judgement TakeTurn(Search& search, uint64_t turn, uint64_t& budget) {
  turn = std::min(turn, budget);
  budget -= turn;
  const Judgement judgement = search.Run(turn);
  budget += turn;
  return judgement;
}

}  // namespace

DepthFirstSearch::DepthFirstSearch(const KeyHistory& history) {
  Invocation request;
  Completion response;
  request.set_function(Invocation::WRITE);
  request.set_value(history.initial);
  search_.End(search_.Begin(request, kLabelOfInitialValue), Outcome::kDone, &response);
  for (const auto [number, is_completion] : history.events) {
    const KeyHistory::Operation& operation = history.operations[number];
    if (is_completion) {
      response.set_value(operation.seen);
      search_.End(number + 1, Outcome::kDone, &response);
      continue;
    }
    request.set_function(operation.function);
    request.set_value(operation.value);
    request.set_expected(operation.function == Invocation::COMPARE_AND_SET ? operation.seen : "");
    search_.Begin(request, operation.label);
    if (operation.timed_out) search_.End(number + 1, Outcome::kUnknown, nullptr);
  }
}

Judgement DepthFirstSearch::Run(uint64_t& budget) {
  Judgement judgement{search_.Run(budget)};
  if (judgement.verdict != Linearity::kNotLinearizable) return judgement;
  judgement.unplaceable = search_.unplaceable().label;
  const auto* const last = search_.last_placed();
  if (last != nullptr && last->label != kLabelOfInitialValue) judgement.last_placed = last->label;
  return judgement;
}

Judgement BreadthFirstSearch::Run(uint64_t& budget) {
  const auto pass = [&](Frontier::Excess excess) {
    const uint64_t max_work = std::min(budget, UINT64_MAX / kWorkPerDeadEnd) * kWorkPerDeadEnd;
    const BreadthFirstPass::Result result = BreadthFirstPass(history_, values_, {width_, excess}, max_work).Run();
    budget -= std::min(budget, result.work / kWorkPerDeadEnd + 1);
    return result;
  };
  for (;; width_ *= 2) {
    const BreadthFirstPass::Result too_few = pass(Frontier::Excess::kDrop);
    if (too_few.is_exact || too_few.judgement.verdict != Linearity::kNotLinearizable) return too_few.judgement;
    Judgement too_many = pass(Frontier::Excess::kMerge).judgement;
    if (too_many.verdict == Linearity::kLinearizable) continue;
    // Only the first pass has real orders.
    too_many.last_placed =
        too_many.unplaceable == too_few.judgement.unplaceable ? too_few.judgement.last_placed : std::nullopt;
    return too_many;
  }
}

Judgement JudgeKeys(const std::vector<KeyHistory>& keys, uint64_t budget) {
  struct Undecided {
    const KeyHistory& history;
    BreadthFirstSearch breadth_first;
    std::optional<DepthFirstSearch> depth_first = std::nullopt;
  };
  std::list<Undecided> undecided;
  for (const KeyHistory& key : keys) undecided.push_back({key, BreadthFirstSearch(key)});
  uint64_t breadth_first_budget = budget;
  uint64_t depth_first_budget = budget;
  for (uint64_t per_operation = 1; !undecided.empty(); per_operation *= 4) {
    for (auto key = undecided.begin(); key != undecided.end();) {
      const uint64_t turn = per_operation * key->history.operations.size();
      // The turns take about equally long. The first lets both passes get through an ordinary history.
      Judgement judgement = TakeTurn(key->breadth_first, 128 * turn, breadth_first_budget);
      if (judgement.verdict == Linearity::kUnknown) {
        if (!key->depth_first) key->depth_first.emplace(key->history);
        judgement = TakeTurn(*key->depth_first, 16 * turn, depth_first_budget);
      }
      if (judgement.verdict == Linearity::kNotLinearizable) return judgement;
      key = judgement.verdict == Linearity::kLinearizable ? undecided.erase(key) : std::next(key);
    }
    if (!undecided.empty() && depth_first_budget == 0) return {};
  }
  return {Linearity::kLinearizable};
}

}  // namespace manyways
