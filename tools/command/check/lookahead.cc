#include "tools/command/check/lookahead.h"

namespace manyways {

Lookahead::Lookahead(const KeyHistory& history, const SeenValues& values) : history_(history), values_(values) {
  std::vector<size_t> invoked_at;
  for (size_t index = 0; index < history.events.size(); ++index) {
    const auto [number, is_completion] = history.events[index];
    if (!is_completion) {
      invoked_at.push_back(index);
    } else if (history.operations[number].function == Invocation::WRITE &&
               overwritten_at_.size() <= invoked_at[number]) {
      overwritten_at_.resize(invoked_at[number] + 1, index);
    }
  }
  overwritten_at_.resize(history.events.size(), history.events.size());
}

void Lookahead::AdvanceTo(size_t event) {
  for (; horizon_ < overwritten_at_[event]; ++horizon_) {
    const auto [number, is_completion] = history_.events[horizon_];
    if (!is_completion && history_.operations[number].Observes()) watched_.insert(SeenBy(number));
  }
  for (; now_ < event; ++now_) {
    const auto [number, is_completion] = history_.events[now_];
    if (is_completion && history_.operations[number].Observes()) watched_.erase(watched_.find(SeenBy(number)));
  }
}

bool Lookahead::MayBeSeen(SeenValues::Prefix value) const {
  const auto found = watched_.lower_bound(value.first);
  return found != watched_.end() && *found < value.last;
}

}  // namespace manyways
