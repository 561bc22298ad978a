#include "runtime_sim/explore/step.h"

namespace manyways::explore {

void StepCensus::Add(uint64_t signature, uint64_t count) {
  const auto entry = counts_.try_emplace(signature).first;
  const double before = entry->second;
  entry->second += static_cast<double>(count);
  total_ += static_cast<double>(count);
  sum_of_squares_ += entry->second * entry->second - before * before;
}

double StepCensus::Rarity(uint64_t signature) const {
  // A signature is common if it has at least this share of the count of a typical step's.
  constexpr double kCommonShare = 0.08;
  if (total_ == 0) return 1;
  const auto found = counts_.find(signature);
  return kCommonShare * sum_of_squares_ / total_ / (found != counts_.end() ? found->second : 1);
}

}  // namespace manyways::explore
