#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime_replay/replay_runtime.h"

// A fallback location for a breakpoint. gdb stops here if it did not stop in the handler because that was inlined.
extern "C" void ManywaysHandlerHasReturned();

namespace manyways {

bool IsUnderDebugger();
// Replaces this process with gdb, which runs `command`. Throws EnvironmentError if it cannot.
[[noreturn]] void RunUnderGdb(std::vector<std::string> command);

// Raises SIGTRAP just before the given event, and stores the location of the event's handler where gdb can read it.
class GdbTrap final : public ReplayListener {
 public:
  explicit GdbTrap(uint64_t event) : event_(event) {}

  void Watch(const ReplayRuntime& runtime) { runtime_ = &runtime; }

 private:
  void BeforeEvent(const TraceEntry& event) override;
  // Returns the location in the syntax of gdb's `break` command.
  std::string LocateHandler(const TraceEntry& event) const;

  uint64_t event_;
  const ReplayRuntime* runtime_ = nullptr;
};

}  // namespace manyways
