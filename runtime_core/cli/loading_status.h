#pragma once

#include <stdexcept>

namespace manyways {

// Thrown out of the loading of a file when a signal has asked the program to stop.
class LoadingInterrupted : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// From now on, a file that is slow to load shows its progress on standard error, unless `quiet`, and a signal that
// CatchInterrupts() has caught stops the loading.
void WatchLoading(bool quiet = false);

}  // namespace manyways
