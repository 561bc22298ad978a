#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "api/address.h"
#include "api/environment.h"
#include "api/internal/context.h"
#include "api/message.h"
#include "api/metrics.h"
#include "api/time.h"

namespace manyways {

// Watches all nodes and influences none: the only place for global knowledge. A subclass lists the facts that it reads
// and has a public handler for each:
//
//   using Facts = MessageList<Leads>;
//   void On(Address node, const Leads& fact);
//
// Facts, starts and crashes arrive in the order (time, member, the member's own order). On sockets that time is a
// hybrid logical clock, so a cause still comes before its effect. A deployment of several processes is observed after
// the event, by replaying its traces.
class Observer : public Environment {
 public:
  using Facts = MessageList<>;

  Observer() = default;
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  virtual ~Observer() = default;

  // Comes before the facts of the node's new life.
  virtual void OnStart(Address /*node*/) {}
  virtual void OnCrash(Address /*node*/) {}
  // Only in a replay: some of what the node did around now is unknown, because the trace lacks it or the node was not
  // chosen. Its facts may resume later.
  virtual void OnGap(Address /*node*/) {}
  // Runs once, when the run is over.
  virtual void OnEnd() {}

  // Puts a number among the summary's metrics, in place of any earlier one of that name.
  static void Report(std::string_view name, double value) { internal::CurrentObserver().Report(name, value); }

  // The scenario's `heal_at`: no fault is in force from then on. Without one, it is the run's beginning.
  static Time HealedAt() { return internal::CurrentObserver().world->healed_at; }

  // When a property was decided: an `always` by failing, the other kinds by holding. Empty if it has not been yet.
  static std::optional<Time> DecidedAt(std::string_view property) {
    return internal::CurrentObserver().DecidedAt(property);
  }

  // A counter's total over the whole run. Only OnEnd() may ask: until then, other threads and ranks hold parts of it.
  static int64_t Total(const Counter& counter) { return internal::CurrentObserver().Total(counter.id_); }
};

// An observer with a verdict. Protocol::Always(), Eventually() and Sometimes() say when it must hold.
class Property : public Observer {
 public:
  // Whether it holds now. This is asked after every observation, so keep it cheap.
  virtual bool Holds() const = 0;

  // Says what is wrong, for the summary. This is asked once, when the property has failed.
  virtual std::string Explain() const { return {}; }

  // When an `eventually` property starts to count. By default, that is once the last of the first joins has happened.
  // It is never before HealedAt().
  virtual std::optional<Time> From() const { return std::nullopt; }

  // For a property that cannot do without the facts that a gap has taken. It hears nothing more and, unless it is
  // decided already, the summary gives this reason in place of a verdict.
  static void Abstain(std::string_view reason) { internal::CurrentObserver().Abstain(reason); }
};

}  // namespace manyways
