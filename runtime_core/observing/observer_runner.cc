#include "runtime_core/observing/observer_runner.h"

#include <algorithm>
#include <stdexcept>

#include "api/internal/metric_registry.h"
#include "runtime_core/observing/current_exception.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/observing/run_totals.h"

namespace manyways {

using internal::ObserverKind;

ObserverRunner::ObserverRunner(const Roster& roster, View view, bool silent)
    : scenario_(roster.scenario()),
      founders_(scenario_),
      has_started_(scenario_.member_count()),
      is_up_(scenario_.member_count()),
      silent_(silent),
      founders_to_come_(founders_.CountBy(scenario_.end())) {
  world = &roster;
  if (view == View::kSomeNodes) return;
  for (const internal::ObserverSpec& spec : scenario_.protocol().observers) watchers_.push_back({.spec = &spec});
  for (Watcher& watcher : watchers_) {
    all_.push_back(&watcher);
    if (watcher.spec->kind == ObserverKind::kEventually) eventual_.push_back(&watcher);
  }
  ForEach(all_, [&](Watcher& watcher) {
    watcher.observer.reset(watcher.spec->create());
    if (watcher.spec->kind == ObserverKind::kEventually) {
      watcher.from = watcher.property().From();
      if (!watcher.from && founders_to_come_ == 0) watcher.from = now;
    }
    JudgeObservation(watcher);
  });
}

ObserverRunner::~ObserverRunner() {
  const internal::ContextScope scope(*this);
  for (Watcher& watcher : watchers_) {
    running_ = &watcher;
    watcher.observer.reset();
  }
}

template <typename Action>
void ObserverRunner::ForEach(const Watchers& watchers, Action action) {
  const internal::ContextScope scope(*this);
  for (Watcher* watcher : watchers) {
    if (failed()) return;
    if (watcher->abstains) continue;
    running_ = watcher;
    try {
      action(*watcher);
    } catch (...) {
      const std::string cause = DescribeProtocolException();
      own_.mutable_failure()->set_nanoseconds(now.time_since_epoch().count());
      own_.mutable_failure()->set_cause(watcher->spec->name + ": " + cause);
    }
  }
}

void ObserverRunner::Drain(Journal& journal) {
  Take(journal.Sorted());
  journal.Clear();
}

void ObserverRunner::Take(std::span<const Journal::Entry> entries) {
  for (const Journal::Entry& entry : entries) {
    if (tap_) tap_(entry);
    if (entry.kind == Journal::Kind::kLog) {
      if (!silent_) WriteLogLine(static_cast<Severity>(entry.payload.type), entry.payload.view());
    } else if (entry.kind == Journal::Kind::kSample) {
      if (sample_sink_) sample_sink_(SampleCoder::From(entry));
    } else {
      Observe(entry);
    }
  }
}

void ObserverRunner::Observe(const Journal::Entry& entry) {
  if (entry.time > now) {
    JudgeInstantsThrough(entry.time - 1ns);
    now = entry.time;
  }
  const Address address = observed_ = Address::Member(entry.member);
  if (entry.kind == Journal::Kind::kFact) return ObserveFact(entry.payload);
  if (entry.kind == Journal::Kind::kGap) {
    has_gap_ = true;
  } else {
    // A lost member counts as started, so that no property keeps waiting for it to join.
    NoteStart(entry.member);
    const bool was_up = is_up_[entry.member];
    is_up_[entry.member] = entry.kind == Journal::Kind::kStart;
    if (time_series_ && is_up_[entry.member] != was_up) NoteLife(!was_up);
    if (entry.kind == Journal::Kind::kLost && !was_up) return;
  }
  ForEach(all_, [&](Watcher& watcher) {
    if (entry.kind == Journal::Kind::kStart) {
      watcher.observer->OnStart(address);
    } else if (entry.kind == Journal::Kind::kGap) {
      watcher.observer->OnGap(address);
    } else {
      watcher.observer->OnCrash(address);
    }
    JudgeObservation(watcher);
  });
}

void ObserverRunner::ObserveFact(internal::Payload fact) {
  auto readers = std::ranges::find(readers_, fact.type, &std::pair<uint32_t, Watchers>::first);
  if (readers == readers_.end()) {
    readers = readers_.insert(readers, {fact.type, all_});
    std::erase_if(readers->second,
                  [&](const Watcher* each) { return std::ranges::count(each->spec->facts, fact.type) == 0; });
  }
  ForEach(readers->second, [&](Watcher& watcher) {
    if (watcher.spec->deliver(*watcher.observer, observed_, fact) == internal::Dispatched::kHandled) {
      JudgeObservation(watcher);
    }
  });
}

void ObserverRunner::NoteStart(uint32_t member) {
  if (has_started_[member]) return;
  has_started_[member] = true;
  if (!founders_.contains(member) || founders_.StartOf(member) > scenario_.end() || --founders_to_come_ != 0) return;
  for (Watcher& watcher : watchers_) watcher.from = watcher.from.value_or(now);
}

void ObserverRunner::NoteLife(bool is_up) {
  stats::Slice& slice = time_series_->SliceAt(now);
  is_up ? slice.set_starts(slice.starts() + 1) : slice.set_crashes(slice.crashes() + 1);
}

void ObserverRunner::JudgeObservation(Watcher& watcher) {
  if (watcher.decided_at || watcher.abstains) return;
  if (watcher.spec->kind == ObserverKind::kAlways && !watcher.property().Holds()) {
    watcher.decided_at = now;
    watcher.explanation = watcher.property().Explain();
    violations_.push_back({watcher.spec->name, watcher.explanation, has_gap_});
  } else if (watcher.spec->kind == ObserverKind::kSometimes && watcher.property().Holds()) {
    watcher.decided_at = now;
  }
}

// Nothing is observed from `now` to `last`, so it is enough to check each property once, at its first eligible instant.
void ObserverRunner::JudgeInstantsThrough(Time last) {
  const Time observed = now;
  ForEach(eventual_, [&](Watcher& watcher) {
    if (watcher.decided_at || !watcher.from || std::max(*watcher.from, world->healed_at) > last) return;
    now = std::max({observed, *watcher.from, world->healed_at});
    if (watcher.property().Holds()) watcher.decided_at = now;
  });
}

bool ObserverRunner::Holds(std::string_view property) {
  const internal::ContextScope scope(*this);
  running_ = &Find(property);
  return running_->observer != nullptr && running_->property().Holds();
}

const ObserverRunner::Watcher& ObserverRunner::Find(std::string_view property) const {
  for (const Watcher& watcher : watchers_) {
    if (watcher.spec->kind != ObserverKind::kObserver && watcher.spec->name == property) return watcher;
  }
  throw std::invalid_argument("the protocol has no property \"" + std::string(property) + "\"");
}

Summary ObserverRunner::Conclude(stats::RunTotals nodes, Time end, bool whole) {
  end = std::max(end, now);
  JudgeInstantsThrough(end);
  now = end;
  nodes_ = &nodes;
  observed_ = {};
  ForEach(all_, [&](Watcher& watcher) {
    watcher.observer->OnEnd();
    JudgeObservation(watcher);
    if (watcher.spec->kind == ObserverKind::kEventually && !watcher.decided_at && !watcher.abstains) {
      const bool began = watcher.from && std::max(*watcher.from, world->healed_at) <= end;
      const std::string_view why_not =
          !watcher.from && has_gap_ ? "some of the first joins are missing" : kEndedBeforeStart;
      watcher.explanation = began ? watcher.property().Explain() : std::string(why_not);
    }
  });
  nodes_ = nullptr;

  metrics_.WriteTo(own_);
  if (time_series_) *own_.mutable_time_series() = time_series_->TimeSeries();
  AddTotals(own_, nodes);
  Summary summary = Summarize(scenario_, nodes, end);
  summary.reported = reported_;
  for (const Watcher& watcher : watchers_) {
    if (watcher.spec->kind == ObserverKind::kObserver) continue;
    summary.properties[watcher.spec->name] = VerdictOf(watcher, whole && !nodes.has_failure());
  }
  return summary;
}

Summary::Verdict ObserverRunner::VerdictOf(const Watcher& watcher, bool whole) {
  const bool decided = watcher.decided_at.has_value();
  const auto verdict = [&](const char* kind, bool held, bool failed) {
    return Summary::Verdict{kind, held, failed, watcher.decided_at, watcher.explanation, watcher.abstains && !decided};
  };
  if (watcher.spec->kind == ObserverKind::kAlways) return verdict("always", !decided && !watcher.abstains, decided);
  if (watcher.spec->kind == ObserverKind::kEventually)
    return verdict("eventually", decided, !decided && whole && !watcher.abstains);
  return verdict("sometimes", decided, false);
}

void ObserverRunner::Abstain(std::string_view reason) {
  Watcher& watcher = watchers_[running_ - watchers_.data()];
  watcher.abstains = true;
  if (!watcher.decided_at) watcher.explanation = reason;
}

void ObserverRunner::Count(uint32_t metric, int64_t amount) {
  metrics_.Count(metric, amount);
  if (time_series_) time_series_->MetricsAt(now).Count(metric, amount);
}

void ObserverRunner::Record(uint32_t metric, int64_t value) {
  metrics_.Record(metric, value);
  if (time_series_) time_series_->MetricsAt(now).Record(metric, value);
  if (sample_sink_) sample_sink_(samples_.Make(now, observed_, metric, value));
}

void ObserverRunner::Report(std::string_view name, double value) {
  reported_[std::string(name)] = value;
  if (time_series_) (*time_series_->SliceAt(now).mutable_reported())[std::string(name)] = value;
}

bool ObserverRunner::IsLogged(Severity severity) const { return !silent_ && manyways::IsLogged(severity); }

void ObserverRunner::Log(Severity severity, std::source_location place, std::string_view text) {
  WriteLogLine(severity, FormatLogLine(now, running_->spec->name, severity, place, text));
}

int64_t ObserverRunner::Total(uint32_t counter) const {
  if (nodes_ == nullptr) throw std::logic_error("Total() may only be called from OnEnd()");
  stats::RunTotals total;
  metrics_.WriteTo(total);
  const std::string name = internal::RegisteredMetrics()[counter].name;
  const auto nodes = nodes_->counters().find(name);
  const uint64_t own = total.counters().at(name);
  return static_cast<int64_t>(own + (nodes != nodes_->counters().end() ? nodes->second : 0));
}

}  // namespace manyways
