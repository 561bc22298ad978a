#include "runtime_sim/explore/census.h"

#include <algorithm>

namespace manyways::explore {
namespace {

// A signature is common if it has at least this share of the count of a typical step's.
constexpr double kCommonShare = 0.05;
constexpr double kBarelyRare = 1.01;
// The signatures depend on which fields are steady, so that must soon be settled.
constexpr uint64_t kRunsToJudgeFields = 12;
constexpr uint64_t kSightingsToJudgeAField = 100;

}  // namespace

void Census::Counts::Add(uint64_t signature, uint64_t count) {
  if (count == 0) return;
  const auto entry = counts_.try_emplace(signature).first;
  const double before = entry->second;
  entry->second += static_cast<double>(count);
  total_ += static_cast<double>(count);
  sum_of_squares_ += entry->second * entry->second - before * before;
}

double Census::Counts::Rarity(uint64_t signature) const {
  if (total_ == 0) return 1;
  const auto found = counts_.find(signature);
  return kCommonShare * sum_of_squares_ / total_ / (found != counts_.end() ? found->second : 1);
}

void Census::Add(const Feedback& feedback) {
  for (const auto& [signature, count, at_rest, role] : feedback.signatures.items()) {
    varieties_.resize(std::max<size_t>(varieties_.size(), role + 1));
    if (!all_.Has(signature)) ++varieties_[role];
    all_.Add(signature, count);
    at_rest_.Add(signature, at_rest);
  }
  const bool is_early = ++runs_ <= kRunsToJudgeFields;
  fields_.resize(std::max(fields_.size(), feedback.fields.items().size()));
  for (size_t name = 0; const FieldCount& count : feedback.fields.items()) {
    FieldCount& total = fields_[name++];
    if (!is_early && total.seen >= kSightingsToJudgeAField) continue;
    total.seen += count.seen;
    total.unchanged += count.unchanged;
  }
}

// Under faults, elections are as frequent as anything else, so only the steps at rest tell which are rare.
double Census::Rarity(uint64_t signature) const {
  const double rarity = all_.Rarity(signature);
  return at_rest_.Rarity(signature) > 1 ? std::max(rarity, kBarelyRare) : std::min(rarity, 1.0);
}

}  // namespace manyways::explore
