#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "runtime_sim/explore/feedback.h"

namespace manyways::explore {

// What is usual for the protocol, as the runs so far show it.
class Census {
 public:
  void Add(const Feedback& feedback);

  // A protocol at rest repeats a few signatures. The others are *rare*: they are its changes of state, such as
  // elections and recoveries, and those are where faults do the most harm. Returns a number that is above 1 for a rare
  // signature, and is the higher the more seldom the signature has occurred.
  double Rarity(uint64_t signature) const;
  // Returns how many signatures the role has shown. A role with many, such as a server's, has many ways to go wrong.
  uint64_t Variety(uint16_t role) const { return role < varieties_.size() ? varieties_[role] : 0; }
  // Returns the mean number of steps in a run, or zero before the first.
  double steps_per_run() const { return runs_ == 0 ? 0 : all_.total() / static_cast<double>(runs_); }
  // By the fields' names.
  std::span<const FieldCount> fields() const { return fields_; }

 private:
  class Counts {
   public:
    void Add(uint64_t signature, uint64_t count);
    double total() const { return total_; }
    bool Has(uint64_t signature) const { return counts_.contains(signature); }
    // Returns how many times rarer the signature is than one that is just common.
    double Rarity(uint64_t signature) const;

   private:
    std::unordered_map<uint64_t, double> counts_;
    double total_ = 0;
    double sum_of_squares_ = 0;
  };

  Counts all_;
  Counts at_rest_;
  std::vector<FieldCount> fields_;
  std::vector<uint64_t> varieties_;
  uint64_t runs_ = 0;
};

}  // namespace manyways::explore
