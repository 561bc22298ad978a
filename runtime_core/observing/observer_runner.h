#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "api/internal/context.h"
#include "api/internal/specs.h"
#include "runtime_core/observing/journal.h"
#include "runtime_core/observing/metric_store.h"
#include "runtime_core/observing/run_totals.pb.h"
#include "runtime_core/observing/samples.h"
#include "runtime_core/observing/summary.h"
#include "runtime_core/observing/time_series_builder.h"
#include "runtime_core/scenario/roster.h"
#include "runtime_core/scenario/schedule.h"

namespace manyways {

// Explains the failure of an `Eventually` property that was never judged.
inline constexpr std::string_view kEndedBeforeStart = "the run ended before the property's start";

// Consumes the journal: writes the log, runs the observers and judges the properties. A run has one ObserverRunner.
class ObserverRunner final : private internal::ObserverContext {
 public:
  // A process that runs only some of the nodes sees only some of the facts, so it must not judge properties.
  enum class View : uint8_t { kAllNodes, kSomeNodes };

  explicit ObserverRunner(const Roster& roster, View view = View::kAllNodes, bool silent = false);
  ~ObserverRunner();

  // Processes the journal's entries and empties it. No entry may be earlier than one that was already processed.
  void Drain(Journal& journal);
  // Like Drain(), but for the next entries of a journal that is already sorted.
  void Take(std::span<const Journal::Entry> entries);

  // Turns the log off. If several runners follow one run, all but one should be silent.
  void SetSilent(bool silent) { silent_ = silent; }

  // Turns on the time series. Call it before Drain(). The runtimes of the nodes must keep their time series too.
  void KeepTimeSeries() { time_series_.emplace(scenario_.end()); }

  // Passes the samples of the journal and of the observers to `sink`. The nodes' contexts must keep their samples.
  void SendSamplesTo(SampleSink sink) { sample_sink_ = std::move(sink); }

  // Passes every entry to `tap` as well.
  void SetTap(std::function<void(const Journal::Entry&)> tap) { tap_ = std::move(tap); }

  // Whether an observer threw. The run should end.
  bool failed() const { return own_.has_failure(); }

  struct Violation {
    std::string property;
    std::string explanation;
    bool follows_a_gap;
  };
  // Returns the `always` properties that have failed so far, in the order in which they failed.
  const std::vector<Violation>& violations() const { return violations_; }

  // Whether the property holds at this moment. Throws std::invalid_argument for an unknown name.
  bool Holds(std::string_view property);

  // Returns the verdict as if the run were cut short now. Throws std::invalid_argument for an unknown name.
  Summary::Verdict VerdictSoFar(std::string_view property) const { return VerdictOf(Find(property), false); }

  // Ends the observation at `end`. `nodes` holds the totals of all nodes. `whole` is false if the run was cut short.
  Summary Conclude(stats::RunTotals nodes, Time end, bool whole);
  // Returns the observers' own counters and histograms. Call it after Conclude().
  const stats::RunTotals& own_totals() const { return own_; }

 private:
  struct Watcher {
    Property& property() const { return static_cast<Property&>(*observer); }

    const internal::ObserverSpec* spec;
    std::unique_ptr<Observer> observer = nullptr;
    std::optional<Time> from = std::nullopt;  // When judging an `eventually` property starts, once that is known.
    std::optional<Time> decided_at = std::nullopt;
    std::string explanation = {};
    bool abstains = false;
  };

  using Watchers = std::vector<Watcher*>;

  template <typename Action>
  void ForEach(const Watchers& watchers, Action action);
  void ObserveFact(internal::Payload fact);
  const Watcher& Find(std::string_view property) const;
  void Observe(const Journal::Entry& entry);
  void NoteStart(uint32_t member);
  void NoteLife(bool is_up);
  void JudgeObservation(Watcher& watcher);
  void JudgeInstantsThrough(Time last);
  static Summary::Verdict VerdictOf(const Watcher& watcher, bool whole);

  void Count(uint32_t metric, int64_t amount) override;
  void Record(uint32_t metric, int64_t value) override;
  bool IsLogged(Severity severity) const override;
  void Log(Severity severity, std::source_location place, std::string_view text) override;
  int64_t Total(uint32_t counter) const override;
  std::optional<Time> DecidedAt(std::string_view property) const override { return Find(property).decided_at; }
  void Report(std::string_view name, double value) override;

  void Abstain(std::string_view reason) override;

  const Scenario& scenario_;
  std::vector<Watcher> watchers_;
  Watchers all_;
  Watchers eventual_;                                   // The `eventually` properties.
  std::vector<std::pair<uint32_t, Watchers>> readers_;  // For each type of fact that has been published.
  const Watcher* running_ = nullptr;
  std::vector<Violation> violations_;
  bool has_gap_ = false;
  std::function<void(const Journal::Entry&)> tap_;

  Founders founders_;
  std::vector<bool> has_started_;
  std::vector<bool> is_up_;
  bool silent_;
  uint32_t founders_to_come_;

  MetricStore metrics_;
  SampleSink sample_sink_;
  SampleCoder samples_;
  Address observed_;  // The node of the current observation.
  std::map<std::string, double> reported_;
  std::optional<TimeSeriesBuilder> time_series_;
  stats::RunTotals own_;
  const stats::RunTotals* nodes_ = nullptr;  // Set while the observers' OnEnd() run.
};

}  // namespace manyways
