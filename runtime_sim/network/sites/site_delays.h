#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <span>

namespace manyways {

// An index for fast look-ups of the one-way delay between two sites. It is safe to use from several threads at once.
class SiteDelays {
 public:
  using Sites = std::span<const uint32_t>;

  virtual ~SiteDelays() = default;

  virtual std::chrono::nanoseconds Between(uint32_t from, uint32_t to) const = 0;
  // Sets `delays[i]` to Between(from[i], to[i]) for each i.
  virtual void BetweenEach(Sites from, Sites to, std::span<std::chrono::nanoseconds> delays) const {
    BetweenEachOf(*this, from, to, delays);
  }
  // Returns the minimum of Between() over all sites of `from` and all sites of `to`, or kUnreachable if no pair is
  // connected.
  virtual std::chrono::nanoseconds Least(Sites from, Sites to) const = 0;

 protected:
  // If Self is a final class, the compiler can inline Between() into this loop, so that the cache misses overlap.
  template <typename Self>
  static void BetweenEachOf(const Self& self, Sites from, Sites to, std::span<std::chrono::nanoseconds> delays) {
    for (size_t i = 0; i < from.size(); ++i) delays[i] = self.Between(from[i], to[i]);
  }

  template <typename Self>
  static std::chrono::nanoseconds LeastOf(const Self& self, Sites from, Sites to) {
    std::chrono::nanoseconds least = std::chrono::nanoseconds::max();
    for (const uint32_t a : from) {
      for (const uint32_t b : to) least = std::min(least, self.Between(a, b));
    }
    return least;
  }
};

}  // namespace manyways
