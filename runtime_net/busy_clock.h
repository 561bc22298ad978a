#pragma once

#include <fstream>
#include <optional>

#include "api/time.h"

namespace manyways {

// Reads for how long the thread that made it has run, or has waited for a core. Unlike its CPU time alone, that is the
// time for which its nodes were unable to take another input.
class BusyClock {
 public:
  // Returns nothing if the kernel does not tell.
  std::optional<Duration> Read() {
    Duration::rep running = 0;
    Duration::rep waiting = 0;
    if (!(statistics_.seekg(0) >> running >> waiting)) return std::nullopt;
    return Duration(running + waiting);
  }

 private:
  std::ifstream statistics_{"/proc/thread-self/schedstat"};
};

}  // namespace manyways
