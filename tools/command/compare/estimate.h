#pragma once

#include <cstddef>
#include <optional>
#include <span>

namespace manyways {

// Of a mean, from independent runs.
struct Estimate {
  struct Interval {
    double low;
    double high;
  };

  size_t runs;
  double mean;
  std::optional<Interval> interval;  // With 95% confidence. One run gives none.
};

// Both need a value. The first goes by Student's t. The second is for values of 0 and 1, and goes by Wilson's score,
// which still has a width when they are all the same.
Estimate EstimateMean(std::span<const double> values);
Estimate EstimateShare(std::span<const double> values);

}  // namespace manyways
