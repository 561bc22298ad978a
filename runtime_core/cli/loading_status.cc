#include "runtime_core/cli/loading_status.h"

#include <fmt/format.h>
#include <unistd.h>

#include <string_view>

#include "base/loading_progress.h"
#include "runtime_core/cli/interrupt.h"
#include "runtime_core/observing/logging.h"

namespace manyways {
namespace {

// A log gets the fifth line, after a second of loading, and then every fifteenth.
constexpr unsigned kFirstLogged = 5;
constexpr unsigned kLoggedEvery = 15;

void StopIfAsked(std::string_view line) {
  if (!line.empty() && InterruptSignal() != 0) throw LoadingInterrupted(fmt::format("{}; interrupted", line));
}

void ShowAndStopIfAsked(std::string_view line) {
  thread_local unsigned lines = 0;
  StopIfAsked(line);
  if (isatty(STDERR_FILENO) != 0) {
    ShowStatusLine(line);
  } else if (!line.empty() && ++lines % kLoggedEvery == kFirstLogged) {
    fmt::print(stderr, "loading {}\n", line);
  }
}

}  // namespace

void WatchLoading(bool quiet) { LoadingProgress::Listen(quiet ? StopIfAsked : ShowAndStopIfAsked); }

}  // namespace manyways
