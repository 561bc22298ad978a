#include "runtime_core/machine/process_status.h"

#include <unistd.h>

#include <fstream>
#include <string>

namespace manyways {

uint64_t ResidentBytes(pid_t pid) {
  uint64_t mapped = 0;
  uint64_t resident = 0;
  // In a PID namespace, /proc may know this process by another number.
  std::ifstream("/proc/" + (pid == getpid() ? "self" : std::to_string(pid)) + "/statm") >> mapped >> resident;
  return resident * getpagesize();
}

uint64_t OwnStatus(std::string_view label) {
  std::ifstream status("/proc/self/status");
  uint64_t number = 0;
  for (std::string word; status >> word;) {
    if (word == label) status >> number;
  }
  return number;
}

}  // namespace manyways
