#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "api/time.h"
#include "runtime_core/observing/run_totals.pb.h"
#include "runtime_core/trace/trace_reader.h"

namespace manyways {

// A uniform random sample of at most `most` of the added durations (reservoir sampling).
class Sample {
 public:
  explicit Sample(size_t most = 64) : most_(most) {}

  void Add(Duration value);
  const std::vector<Duration>& values() const { return values_; }
  // Requires at least one value. A `share` of 0.5 returns the median.
  Duration Quantile(double share) const;

 private:
  size_t most_;
  uint64_t seen_ = 0;
  std::vector<Duration> values_;
};

// The conditions that a recorded run's nodes experienced: delays, loss, outages, disk sync times, CPU costs, starts and
// crashes. Times are on CausalMerge's timeline.
struct Survey {
  static constexpr Duration kShortestDelay = 1us;
  // A datagram that has not arrived after this long counts as lost.
  static constexpr Duration kLongestDelay = 10s;

  // A directed pair of sites, (from, to). Each member has a site of its own, unless there are more than 256 members.
  using Way = std::pair<uint32_t, uint32_t>;

  // A period in which more consecutive datagrams from one site to another were lost than chance explains.
  struct Outage {
    Way way;
    Time begin;  // When the first lost datagram was sent, or earlier if the reverse direction was already out.
    Time end;    // When the next datagram that arrived was sent, or Time::max() if there was none.
    uint64_t lost;
    uint64_t lost_in_reverse = 0;  // The consecutive losses in the reverse direction when this outage began.
  };

  // A start or a crash of a node. When a process ends or dies, that counts as a crash of its nodes, unless it merely
  // marks the end of the recording.
  struct Life {
    Time time;
    uint64_t event;  // The number of the start or crash event, or else of the last event before it.
    uint32_t member;
    bool is_start;
    bool died_in_handler = false;  // True if the process died in a handler.
  };

  uint32_t sites = 0;
  std::vector<uint32_t> site_of;  // The site of each member.
  std::map<Way, Sample> delays;   // The one-way delays of datagrams.
  Sample all_delays{4096};
  double loss = 0;  // The share of datagrams lost, counting only those sent outside outages to receivers that were up.
  std::vector<Outage> outages;
  Sample sync_times;
  std::vector<config::CpuCost> cpu_costs;  // Only from a trace of sockets.
  double most_cpu_load = 0;                // Of any one process.
  std::vector<Life> lives;
  Time begin;  // The time of the first event.
  Time end;
  // The first event in whose handler a host's last process died, or UINT64_MAX if there is none.
  uint64_t fatal_event = UINT64_MAX;

  // Whether inputs will often have waited for a busy process. The delays and sync times include that wait.
  bool was_loaded() const { return most_cpu_load > 0.5; }
  // If a host's last process stops at or after this time, it is assumed to have been shut down with the others, and its
  // stop does not count as a crash.
  Time closing() const { return end - 1s; }
};

// Reads the whole trace.
Survey SurveyTrace(const TraceFolder& traces);

// Returns a fault interval of the kind "outage" for each outage. The victims are the senders of the lost datagrams.
std::vector<stats::FaultInterval> FaultIntervalsOfOutages(const Survey& survey);

}  // namespace manyways
