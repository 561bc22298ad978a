#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "runtime_core/observing/drop.h"
#include "runtime_core/observing/metric_store.h"
#include "runtime_core/observing/time_series_builder.h"

namespace manyways {

// Is told of each count that does not follow from a node's inputs and its hash.
class CountListener {
 public:
  virtual void OnMessage(uint32_t type, uint64_t bytes) = 0;
  virtual void OnDrop(Drop cause) = 0;
  // `value` is added to a counter, or recorded in a histogram.
  virtual void OnMetric(uint32_t metric, int64_t value) = 0;

 protected:
  ~CountListener() = default;
};

// One thread's share of a run's events, messages, drops, metrics and digest. The shares of all threads and ranks add up
// to the run's totals.
class RunCounters {
 public:
  // From now on, each count also goes to the slice of a time series. Call it before anything is counted.
  void KeepTimeSeries(Time horizon) { time_series_ = std::make_unique<TimeSeriesBuilder>(horizon); }
  // Null unless one is kept.
  TimeSeriesBuilder* time_series() const { return time_series_.get(); }
  // Only for a run that records, since the inlined path of a message does not tell.
  void TellAlso(CountListener& listener) { listener_ = &listener; }

  void CountEvent(uint64_t events = 1) { events_ += events; }
  // Takes back CountEvent(), for a message that turned out to have no handler.
  void UncountEvent() { --events_; }
  void AddToDigest(uint64_t change) { digest_ += change; }
  // Only for a run without a time series.
  void CountMessage() { ++messages_; }
  void CountMessage(Time time, uint32_t type, uint64_t bytes) {
    ++messages_;
    if (time_series_ != nullptr) time_series_->NoteMessage(time, type, bytes);
    if (listener_ != nullptr) listener_->OnMessage(type, bytes);
  }
  void CountDrop(Time time, Drop cause, uint64_t messages = 1);
  void AddToCounter(Time time, uint32_t metric, int64_t amount);
  void AddToHistogram(Time time, uint32_t metric, int64_t value);

  uint64_t events() const { return events_; }
  uint64_t messages() const { return messages_; }
  uint64_t digest() const { return digest_; }
  void WriteTo(stats::RunTotals& totals) const;

 private:
  uint64_t events_ = 0;
  uint64_t messages_ = 0;
  uint64_t digest_ = 0;
  std::unique_ptr<TimeSeriesBuilder> time_series_;
  CountListener* listener_ = nullptr;
  std::array<uint64_t, kDropNames.size()> dropped_{};
  MetricStore metrics_;
};

}  // namespace manyways
