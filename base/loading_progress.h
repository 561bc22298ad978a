#pragma once

#include <chrono>
#include <cstddef>
#include <string>
#include <string_view>

#include "base/stopwatch.h"

namespace manyways {

// One step in the loading of a user's file, which may take long. It tells the program's listener how far it has come.
class LoadingProgress {
 public:
  // Receives a line such as "net.csv: reading, 40%", or an empty line when a step that it was told of has ended. It may
  // stop the loading by throwing, but not for an empty line.
  using Listener = void (*)(std::string_view line);

  // Sets the listener of the whole process. By default there is none.
  static void Listen(Listener listener);

  LoadingProgress(std::string_view file, std::string_view step)
      : title_(std::string(file) + ": " + std::string(step)) {}
  LoadingProgress(const LoadingProgress&) = default;
  LoadingProgress& operator=(const LoadingProgress&) = default;
  ~LoadingProgress();

  // Calls the listener at most once in each kInterval, so a short step is silent. Each call reads the clock.
  void Update(size_t done, size_t total);

 private:
  static constexpr std::chrono::milliseconds kInterval{200};

  std::string title_;
  Stopwatch since_told_;
  bool has_told_ = false;
};

}  // namespace manyways
