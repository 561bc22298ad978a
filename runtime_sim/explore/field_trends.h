#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime_sim/explore/message_fields.h"

namespace manyways::explore {

// How often the fields of one name have been seen, and how often with the highest value that their receiver knew.
struct FieldCount {
  // A steady field is one that seldom changes, such as a term, a ballot or the number of a view.
  bool is_steady() const;

  uint64_t seen = 0;
  uint64_t unchanged = 0;
};

// Compares the numbers in each message with the highest that its receiver has had, or sent, under the same name. For a
// steady field, a higher one is news to the receiver, and a lower one is out of date.
class FieldTrends {
 public:
  static constexpr uint64_t kLower = 1;
  static constexpr uint64_t kHigher = 2;

  // `census` has the counts of earlier runs, by the fields' names.
  FieldTrends(const MessageFields& fields, std::span<const FieldCount> census, uint32_t members);

  // Returns kLower if any steady field is lower, plus kHigher if any is higher. To tell the fields apart would make
  // so many signatures that most would be rare.
  uint64_t Take(uint32_t sender, uint32_t receiver, uint32_t type, std::string_view bytes);
  // Those of this run.
  std::span<const FieldCount> counts() const { return counts_; }

 private:
  const MessageFields& fields_;
  std::vector<bool> is_steady_;
  std::vector<FieldCount> counts_;
  std::vector<uint64_t> highest_;  // For each member, for each name.
  std::vector<MessageFields::Number> numbers_;
};

}  // namespace manyways::explore
