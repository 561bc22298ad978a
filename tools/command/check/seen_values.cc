#include "tools/command/check/seen_values.h"

#include <algorithm>

namespace manyways {

SeenValues::SeenValues(const KeyHistory& history) {
  for (const KeyHistory::Operation& operation : history.operations) {
    if (operation.Observes()) values_.emplace_back(operation.seen);
  }
  std::ranges::sort(values_);
  values_.erase(std::ranges::unique(values_).begin(), values_.end());
}

SeenValues::Prefix SeenValues::Append(Prefix prefix, std::string_view suffix) const {
  const auto [first, last] =
      std::ranges::equal_range(values_.begin() + prefix.first, values_.begin() + prefix.last, suffix, {},
                               [&](std::string_view value) { return value.substr(prefix.length, suffix.size()); });
  if (first == last) return {};
  return {static_cast<uint32_t>(first - values_.begin()), static_cast<uint32_t>(last - values_.begin()),
          static_cast<uint32_t>(prefix.length + suffix.size())};
}

}  // namespace manyways
