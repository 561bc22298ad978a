#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "analysis/timeline/causal_merge.h"
#include "runtime_core/observing/observer_runner.h"
#include "runtime_replay/recorded_run.h"
#include "runtime_replay/replay_runtime.h"

namespace manyways {

struct ReplayOptions {
  std::vector<bool> chosen = {};  // The members to replay. Empty means all.
  bool restores_always = false;   // Restores every checkpoint, even that of a running node.
  bool silent = false;
  // If the last process of a host dies at or after this time, its nodes are left running.
  Time spares_from = Time::max();
  // Trace entries between events, such as checkpoints and deaths, are not read ahead beyond this time.
  Time until = Time::max();
  ReplayListener* listener = nullptr;
  bool keeps_time_series = false;
};

// Replays the events of all of a trace's nodes in one process, and runs the observers on the result.
//
// After a gap in a host's trace, the state of that host's nodes is unknown. Such a node's events are skipped until its
// next start or checkpoint.
class Replayer {
 public:
  enum class Stepped : uint8_t { kEvent, kEnd, kDivergence };

  // `run` must outlive the replayer.
  Replayer(const RecordedRun& run, ReplayOptions options);

  // Replays the next event, and processes the trace entries between it and the following event. Do not call Step()
  // again after a divergence.
  Stepped Step();
  // Returns the summary of the replay. `is_over` says that Step() has returned kEnd.
  Summary Conclude(bool is_over);

  // The number of the last event that Step() processed.
  uint64_t position() const { return merge_.last_event() != nullptr ? merge_.last_event()->event : 0; }
  Time clock() const { return clock_; }
  const CausalMerge& merge() const { return merge_; }
  // Whether the last event's handler ran, and the facts and log lines that it produced.
  bool has_run_event() const { return has_run_event_; }
  Journal& event_journal() { return event_journal_; }
  bool WillSkip(const TraceEntry& event) const;
  bool IsUnknown(uint32_t member) const { return members_[member].is_unknown; }

  const Summary::Replay& report() const { return report_; }
  // Returns report() plus the gaps in the rest of the trace. An interrupt signal ends the search for gaps early.
  Summary::Replay FullReport() const;
  ReplayRuntime& runtime() { return runtime_; }
  ObserverRunner& observers() { return observers_; }
  Roster& roster() { return *roster_; }

 private:
  struct Member {
    uint32_t process = UINT32_MAX;  // The process that recorded the member's last event.
    bool is_unknown = false;
    bool is_observed_up = false;
  };

  bool IsChosen(uint32_t member) const { return options_.chosen.empty() || options_.chosen[member]; }
  std::optional<std::string> Take(const TraceEntry& event);
  void NoteSender(uint32_t member);
  const Roster& RosterOf(uint32_t process);
  // `entry` is a start or a checkpoint.
  void ChooseBuild(const TraceEntry& entry);
  void Skip(const TraceEntry& event);
  void TakeAllBetweenEvents();
  void TakeCheckpoint(const TraceEntry& entry);
  void NoteGap(const TraceEntry& gap);
  void NoteDeath(const TraceEntry& death);
  void NoteEnd(const TraceEntry& end);
  void EndRecordingOf(uint32_t member);
  void Tell(uint32_t member, Journal::Kind kind);
  void Observe();

  const RecordedRun& run_;
  ReplayOptions options_;
  std::unique_ptr<Roster> roster_;
  std::vector<std::unique_ptr<Roster>> moved_rosters_;  // For processes with other addresses than the first.
  std::vector<const Roster*> rosters_by_process_;
  Arena arena_;
  ReplayRuntime runtime_;
  ObserverRunner observers_;
  CausalMerge merge_;
  bool observes_each_event_;
  std::vector<Member> members_;
  Summary::Replay report_;
  Time clock_;  // The time of the last trace entry.
  bool has_run_event_ = false;
  Journal event_journal_;

  std::set<uint32_t> partial_processes_;
  bool has_only_whole_ends_ = true;
  bool has_an_end_ = false;
  size_t deaths_ = 0;  // How many of a deployment's processes died. Each death is among the report's gaps.
  uint64_t skipped_events_ = 0;
  std::set<uint32_t> skipped_members_;
  std::set<uint32_t> unrecorded_senders_;
  bool has_failed_to_restore_ = false;
};

}  // namespace manyways
