#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/machine/shared_with_forks.h"
#include "base/message_pipe.h"
#include "runtime_replay/debugger/orders.pb.h"
#include "runtime_replay/debugger/worker.h"

namespace manyways {

// A replay that can move to any event, forwards or backwards.
//
// The replay runs in worker processes, so a handler that crashes or hangs does not take the debugger down. As the
// replay advances, it keeps forks of itself as snapshots, at even intervals. To go back, it forks the last snapshot
// before the target event and runs forward from there. This needs no support from the protocol. Every method throws
// EnvironmentError if it cannot start a process.
class TimeMachine {
 public:
  using Breakpoints = std::vector<debugger::Breakpoint>;

  // The reason why a move stopped early. Both fields are empty if it did not.
  struct Stop {
    std::vector<uint32_t> breakpoints = {};  // The numbers of the breakpoints that matched.
    // A message for the user, if the move was interrupted or the worker died.
    std::string mishap = {};
  };

  // `events` is the length of the trace. `is_interrupted` is polled to end a move early, and must return true only once
  // per interruption. The constructor forks, so call it while the program has only one thread.
  TimeMachine(const RecordedRun& run, const ReplayOptions& options, uint64_t events,
              std::function<bool()> is_interrupted);

  // The number of the last replayed event, and the node that handled it.
  uint64_t position() const { return current_.state.position(); }
  uint32_t member() const { return current_.state.member(); }

  Stop GoTo(uint64_t event);
  // These move to the next or the previous event at which a breakpoint matches. If there is none, they move to the end
  // or the start of the trace.
  Stop Forward(const Breakpoints& breakpoints) { return Advance(UINT64_MAX, breakpoints); }
  Stop Backward(const Breakpoints& breakpoints);
  // Executes one of the `show_` orders, and returns the text to print.
  std::string Show(const debugger::Order& order);

 private:
  struct Process {
    MessagePipe pipe;
    int pid = 0;
    uint64_t memory_bytes = 0;
    debugger::Report state = {};
  };

  static Process Meet(MessagePipe pipe);
  static Process Fork(Process& process);
  // Sends `order` to `process` and waits for its report. On failure, returns the cause, and the process is then dead.
  std::optional<std::string> Give(Process& process, const debugger::Order& order);
  Stop Advance(uint64_t until, const Breakpoints& breakpoints);
  // Replaces the current process, which has died, with a new one that is at `event`.
  void Recover(uint64_t event);
  Process& SnapshotFor(uint64_t event);
  void LeaveSnapshot();

  std::function<bool()> is_interrupted_;
  SharedWithForks<CrashInfo> last_words_ = ShareWithForks<CrashInfo>();
  uint64_t spacing_;
  std::map<uint64_t, Process> snapshots_;  // Keyed by position.
  // An extra snapshot shortly before the target of a backward move, which makes further steps back fast.
  std::optional<Process> nearby_;
  Process current_;
};

}  // namespace manyways
