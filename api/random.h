#pragma once

#include <cstdint>
#include <iterator>
#include <utility>

#include "api/hash.h"
#include "api/time.h"

namespace manyways {

// Random draws that are the same, bit for bit, on every machine. The n-th draw is a hash of the key and n.
//
// It does not fit the distributions of <random>, on purpose: their results differ between standard libraries.
// A draw from an empty range throws std::invalid_argument.
class RandomStream {
 public:
  constexpr explicit RandomStream(uint64_t key = 0, uint64_t draws = 0) : key_(key), draws_(draws) {}

  constexpr uint64_t Bits() { return Hash(key_, draws_++); }

  // Uniform in [0, bound).
  uint64_t Below(uint64_t bound) {
    if (bound == 0) ThrowEmptyRange();
    // Lemire's method: the high half of a product, redrawn in the rare case that would bias it.
    __uint128_t product = __uint128_t{Bits()} * bound;
    if (static_cast<uint64_t>(product) < bound) [[unlikely]] {
      const uint64_t threshold = -bound % bound;
      while (static_cast<uint64_t>(product) < threshold) product = __uint128_t{Bits()} * bound;
    }
    return static_cast<uint64_t>(product >> 64);
  }

  // Uniform in [least, most].
  int64_t Between(int64_t least, int64_t most) {
    if (most < least) ThrowEmptyRange();
    const uint64_t values = static_cast<uint64_t>(most) - static_cast<uint64_t>(least) + 1;
    return static_cast<int64_t>(static_cast<uint64_t>(least) + (values == 0 ? Bits() : Below(values)));
  }
  Duration Between(Duration least, Duration most) { return Duration(Between(least.count(), most.count())); }

  // Uniform in [0, 1).
  double Fraction() { return static_cast<double>(static_cast<int64_t>(Bits() >> 11)) * 0x1p-53; }

  bool Chance(double probability) { return Fraction() < probability; }

  // Exponentially distributed: the wait for the next event of a Poisson process.
  Duration Exponential(Duration mean);

  // Heavy-tailed lengths, such as peers' sessions have. Both throw std::invalid_argument unless `shape` is positive.
  // Like Exponential(), they give about 146 years at most.
  Duration Weibull(Duration scale, double shape);
  Duration Pareto(Duration least, double shape);

  // One element of anything with a size and an index, such as a vector or a MemberRange.
  template <typename Range>
  decltype(auto) Pick(Range&& range) {
    return range[Below(std::size(range))];
  }

  template <typename Range>
  void Shuffle(Range& range) {
    using std::swap;
    for (auto left = std::size(range); left > 1; --left) swap(range[left - 1], range[Below(left)]);
  }

  // Together, all of its state.
  constexpr uint64_t key() const { return key_; }
  constexpr uint64_t draws() const { return draws_; }

 private:
  [[noreturn]] static void ThrowEmptyRange();

  uint64_t key_;
  uint64_t draws_;
};

// The natural logarithm of a positive, normal number, within 1e-15 times the larger of 1 and the result. Unlike
// std::log, it gives the same bits with every C library and CPU. Build other distributions on it.
double NaturalLog(double x);

// Its inverse, within a relative 1e-15 and as portable. `x` counts as no less than -700, and no more than 700.
double NaturalExp(double x);

}  // namespace manyways
