#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "api/address.h"
#include "api/time.h"

namespace manyways {

namespace stats {
class RunTotals;
}

// The result of a run.
struct Summary {
  // Durations are in seconds.
  struct Distribution {
    friend bool operator==(const Distribution&, const Distribution&) = default;

    uint64_t count = 0;
    double mean = 0;
    double p50 = 0;
    double p99 = 0;
    double max = 0;
  };

  // The shares of the run's time for which simulated nodes were busy.
  struct CpuLoad {
    double mean = 0;  // Over the nodes that have spent any CPU time.
    double max = 0;
    uint32_t busiest_member = 0;
  };

  struct Verdict {
    friend bool operator==(const Verdict&, const Verdict&) = default;

    std::string kind;  // "always", "eventually" or "sometimes".
    bool held = false;
    // A property can fail to hold without failing: a `sometimes`, or an `eventually` in a run that was cut short.
    bool failed = false;
    // When an `always` first failed, or another kind first held.
    std::optional<Time> at;
    std::string explanation;
    bool abstained = false;  // A replay lacked facts that the property needs, so it neither held nor failed.
  };

  struct Failure {
    Time time;
    Address node;  // Nobody, if an observer failed.
    std::string cause;
  };

  // A runtime's own statistics, in both of the formats in which the summary is shown.
  struct RuntimeSection {
    std::string key;                                        // In the summary's JSON.
    std::string json;                                       // The value for that key.
    std::vector<std::pair<std::string, std::string>> rows;  // For the text: names and values.
  };

  struct Recording {
    uint64_t bytes = 0;   // The bytes charged to the budget, including those of the host's earlier processes.
    std::string stopped;  // Why the recording ended before the run did, or empty.
  };

  struct Replay {
    struct Divergence {
      uint64_t event;  // Counting from 1, in the order of the replay.
      Time time;
      Address node;
      std::string input;
      std::string cause;
      // The handler's recorded and actual outputs, one line each, and the index of the first that differs.
      std::vector<std::string> expected = {};
      std::vector<std::string> happened = {};
      size_t first_difference = 0;
    };
    // The first event after which an `always` property failed.
    struct Violation {
      uint64_t event;
      Time time;
      Address node;
      std::string input;
      std::string property;
      bool follows_a_gap;
    };
    // The point at which the replay continued as a simulation.
    struct CarriedOn {
      uint64_t event;  // The first event that was not replayed.
      Time time;
      std::string reason;  // "chosen", "divergence", "violation", "death" or "end".
      uint64_t messages_in_flight;
    };
    // One process of the recorded run.
    struct Process {
      std::string host;
      uint64_t events = 0;
      uint64_t digest = 0;
    };

    std::optional<Divergence> divergence;
    std::vector<std::string> gaps;  // Describes what the trace lacks. The trace is truncated if there are any gaps.
    std::vector<Process> processes;
    std::vector<std::string> notices;
    std::optional<Violation> violation;
    std::optional<CarriedOn> carried_on;
  };

  // docs/finding-bugs.md explains Sweep, Exploration, Shrinking and Determinism.
  struct Sweep {
    struct FailedSeed {
      uint64_t seed;
      std::string kind;      // "property", "failure", "crash" or "hang".
      std::string property;  // Set if the kind is "property".
      Time at;
      std::string explanation;
      std::optional<uint64_t> digest;
      std::string command;
    };

    // The failures that have one cause.
    struct Cause {
      uint64_t count;
      FailedSeed shortest;  // The one that fails soonest.
      std::vector<uint64_t> seeds;
    };

    uint64_t seeds = 0;
    uint32_t processes = 0;
    Duration longest_run{};
    std::vector<FailedSeed> failures;      // The earliest failure of each seed.
    std::vector<Cause> causes;             // In the order in which they were first seen.
    std::map<std::string, uint64_t> held;  // For each property, the number of seeds in which it held.
  };

  struct Exploration {
    // The failures that have one cause. The first four fields are those of the one that fails soonest.
    struct Cause {
      std::string kind;  // As for a seed of a sweep.
      std::string property;
      Time at;
      std::string explanation;
      std::string scenario;  // The path of its file.
      std::string command;
      uint64_t count;
      double found_after_seconds;  // The real time until the first of them.
    };

    uint64_t runs = 0;
    uint32_t processes = 0;
    uint64_t behaviours = 0;  // How many different things the runs have done.
    uint64_t kept = 0;        // How many runs are worth branching from.
    std::vector<Cause> failures;
  };

  struct Shrinking {
    std::string file;
    uint64_t runs;
    uint64_t faults_before;
    uint64_t faults;
    Duration duration;
    bool is_complete;  // False if shrinking used up its runs or was interrupted.
  };

  struct Determinism {
    std::optional<Replay::Divergence> difference;  // Its node is nobody if only the results differ.
  };

  // Whether a property failed, a node or an observer broke a rule, a run of a search failed, or two runs differ.
  bool HasFinding() const;
  // Names the node, the time, the seed and the cause. Requires a failure.
  std::string DescribeFailure() const;

  std::string runtime;
  std::string protocol;
  uint64_t seed = 0;
  uint32_t nodes = 0;
  Duration simulated{};
  uint64_t events = 0;
  uint64_t messages = 0;
  uint64_t digest = 0;
  double run_seconds = 0;
  uint64_t peak_rss_bytes = 0;
  bool interrupted = false;
  std::map<std::string, uint64_t> dropped;  // Datagrams, by cause.
  std::map<std::string, uint64_t> faults;   // How often each kind of fault has affected a node.
  std::map<std::string, int64_t> counters;
  std::map<std::string, Distribution> histograms;
  std::map<std::string, double> reported;  // The numbers that observers reported.
  std::map<std::string, Verdict> properties;
  std::optional<Failure> failure;
  std::optional<RuntimeSection> runtime_section;
  std::optional<Recording> recording;
  std::optional<Replay> replay;
  std::optional<Sweep> sweep;
  std::optional<Exploration> exploration;
  std::optional<Shrinking> shrinking;
  std::optional<Determinism> determinism;
  // Null unless the run has kept its time series.
  std::shared_ptr<const stats::RunTotals> details;
  std::map<std::string, std::vector<double>> percentiles;  // The 0th to the 100th, of each histogram that has values.
  std::optional<CpuLoad> cpu_load;
};

}  // namespace manyways
