#pragma once

#include <compare>
#include <cstdint>
#include <string_view>
#include <vector>

#include "tools/command/check/key_history.h"

namespace manyways {

// The values that a key's operations read or expect. A value of the key matters only as a prefix of some of these, so
// it can be held in a few bytes, and all values that are a prefix of none are equivalent.
class SeenValues {
 public:
  // The first `length` characters of the seen values from `first` up to `last`, in sorted order. The default stands for
  // every value that no operation can see, whatever is appended to it.
  struct Prefix {
    auto operator<=>(const Prefix&) const = default;

    uint32_t first = 0;
    uint32_t last = 0;
    uint32_t length = 0;
  };

  // The history must outlive this object.
  explicit SeenValues(const KeyHistory& history);

  Prefix Of(std::string_view value) const { return Append({0, static_cast<uint32_t>(values_.size()), 0}, value); }
  Prefix Append(Prefix prefix, std::string_view suffix) const;

 private:
  std::vector<std::string_view> values_;
};

}  // namespace manyways
