#include "runtime_sim/tcp/cubic.h"

#include <algorithm>

#include "api/random.h"

namespace manyways {
namespace {

constexpr double kBeta = 0.7;
constexpr double kScale = 0.4;
// With this many packets more for each round trip, a window that falls to kBeta averages the same as Reno's.
constexpr double kRenoAlpha = 3 * (1 - kBeta) / (1 + kBeta);
// Until its first loss, Linux lets the window grow by at least a twentieth in each round trip.
constexpr double kMostPacketsPerStepAtFirst = 20;

// std::cbrt() may differ in its last bit between C libraries.
double CubeRoot(double value) { return value > 0 ? NaturalExp(NaturalLog(value) / 3) : 0; }

}  // namespace

uint32_t Cubic::Grow(uint32_t window, uint32_t packets, Duration least_round_trip, Time now) {
  if (!epoch_) {
    const double plateau = std::max(window, window_at_loss_);
    epoch_ = {now, plateau, CubeRoot((plateau - window) / kScale), window};
  }
  const uint32_t step = PacketsPerStep(*epoch_, window, packets, now + least_round_trip);
  // Credit that built up while the curve was flat is worth one step, and not a leap.
  credit_ = std::min(credit_, step) + packets;
  window += credit_ / step;
  credit_ %= step;
  return window;
}

uint32_t Cubic::PacketsPerStep(Epoch& epoch, uint32_t window, uint32_t packets, Time in_a_round_trip) const {
  for (epoch.reno_credit += packets * kRenoAlpha; epoch.reno_credit >= window; epoch.reno_credit -= window) {
    ++epoch.reno_window;
  }
  const double seconds = ToSeconds(in_a_round_trip - epoch.began_at) - epoch.seconds_to_plateau;
  const auto beyond_plateau = static_cast<double>(static_cast<int64_t>(kScale * seconds * seconds * seconds));
  const double target = std::max<double>(epoch.plateau + beyond_plateau, epoch.reno_window);
  const double step = target > window ? window / (target - window) : 100.0 * window;
  return static_cast<uint32_t>(std::max(window_at_loss_ == 0 ? std::min(step, kMostPacketsPerStepAtFirst) : step, 2.0));
}

uint32_t Cubic::Reduce(uint32_t window) {
  epoch_.reset();
  credit_ = 0;
  // A loss below the last plateau suggests a new competitor, which is given room sooner ("fast convergence").
  window_at_loss_ = window < window_at_loss_ ? static_cast<uint32_t>(window * (1 + kBeta) / 2) : window;
  return std::max(window * 7 / 10, 2U);
}

void Cubic::SkipIdleTime(Duration idle, Time now) {
  if (epoch_) epoch_->began_at = std::min(epoch_->began_at + idle, now);
}

}  // namespace manyways
