#include "runtime_sim/explore/field_trends.h"

#include <algorithm>

namespace manyways::explore {

bool FieldCount::is_steady() const { return 10 * unchanged > 7 * seen; }

FieldTrends::FieldTrends(const MessageFields& fields, std::span<const FieldCount> census, uint32_t members)
    : fields_(fields),
      is_steady_(fields.name_count()),
      counts_(fields.name_count()),
      highest_(fields.name_count() * members) {
  for (size_t name = 0; name < census.size(); ++name) is_steady_[name] = census[name].is_steady();
}

uint64_t FieldTrends::Take(uint32_t sender, uint32_t receiver, uint32_t type, std::string_view bytes) {
  fields_.Read(type, bytes, numbers_);
  uint64_t trends = 0;
  for (const auto& [name, value] : numbers_) {
    uint64_t& highest = highest_[receiver * counts_.size() + name];
    ++counts_[name].seen;
    if (value == highest) {
      ++counts_[name].unchanged;
    } else if (is_steady_[name]) {
      trends |= value < highest ? kLower : kHigher;
    }
    highest = std::max(highest, value);
    uint64_t& of_sender = highest_[sender * counts_.size() + name];
    of_sender = std::max(of_sender, value);
  }
  return trends;
}

}  // namespace manyways::explore
