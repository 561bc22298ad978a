#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime_core/observing/observer_runner.h"
#include "runtime_dist/rank_report.pb.h"
#include "runtime_dist/sync_statistics.h"
#include "runtime_sim/events/partition.h"

namespace manyways {

// Merges the progress reports of all ranks into one ordered journal and one summary. Ranks advance at different speeds,
// so a journal entry is held back until every rank has passed its time. Every rank has a JournalMerger, but only the
// observing ranks receive the journals and run the observers.
class JournalMerger {
 public:
  // Whether this rank runs the observers. Silent observers write no log until EnableLog() is called.
  enum class Role : uint8_t { kNoObservers, kSilentObservers, kObservers };

  // The referenced objects must outlive the merger.
  JournalMerger(const Roster& roster, const Partition& partition, Role role, bool keeps_time_series = false);

  // Requires runs_observers().
  void SendSamplesTo(const SampleSink& sink) { observers_->SendSamplesTo(sink); }

  void Add(uint32_t rank, dist::ProgressReport report);
  // Records that `rank` is lost. Its nodes count as crashed at `time`, or later if the rank's reports or the entries
  // already released to the observers go beyond that time.
  void NoteLoss(uint32_t rank, Time time);
  // Releases the entries that all ranks have now passed, for ObserveSome() to process. Before releasing more, it passes
  // the rest of the previous release to the observers. Observing delays the other ranks, so as much of it as possible
  // should happen in ObserveSome(), while this rank is waiting anyway.
  void Observe();
  // Passes a few released entries to the observers, which takes a few microseconds. Returns false if none were left.
  bool ObserveSome();
  // If this rank runs silent observers, makes them write the log from now on.
  void EnableLog();

  bool runs_observers() const { return observers_ != nullptr; }
  bool failed() const { return runs_observers() && observers_->failed(); }

  // Returns the summary of the run. Call it once every rank has finished or is lost. On a rank that runs no observers,
  // the summary has no properties and none of the observers' metrics.
  Summary Conclude();
  // Likewise. It fills in the fields that come from the ranks' reports.
  SyncStatistics SummarizeSync(uint64_t messages) const;

 private:
  struct Source {
    Time complete_before;
    Time clock;
    dist::Result result;
    bool lost = false;
  };

  std::optional<Summary::Recording> SummarizeRecording() const;

  const Scenario& scenario_;
  const Partition& partition_;
  std::unique_ptr<ObserverRunner> observers_;
  std::vector<Source> sources_;  // Indexed by rank.
  Journal waiting_;
  Journal due_;
  std::span<const Journal::Entry> unseen_;  // The part of due_ that the observers have not processed yet.
  Time observed_before_;
};

}  // namespace manyways
