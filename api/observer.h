#pragma once

#include <algorithm>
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

// The base class of observers. An observer watches all nodes and cannot influence any of them, and it is the only place
// for global knowledge. Register it with Protocol::AddObserver(). A subclass lists the facts that it reads, and has a
// public handler for each:
//
//   using Facts = MessageList<Leads>;
//   void On(Address node, const Leads& fact);
//
// Facts, starts and crashes arrive ordered by time, then by member, and then in the order in which they happened at
// that member. On sockets the time is a hybrid logical clock, so a cause still comes before its effect. A deployment of
// several processes is observed afterwards, by replaying its traces.
class Observer : public Environment {
 public:
  // The facts that the observer reads. A subclass declares its own list in place of this empty one.
  using Facts = MessageList<>;

  Observer() = default;
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  virtual ~Observer() = default;

  // Called when a node starts or restarts, before any fact from its new life.
  virtual void OnStart(Address /*node*/) {}
  // Called when a node crashes.
  virtual void OnCrash(Address /*node*/) {}
  // Called only in a replay, when some of what the node did around this time is unknown, either because the trace lacks
  // it or because the node was not selected for the replay. The node's facts may resume later.
  virtual void OnGap(Address /*node*/) {}
  // Called once, when the run is over.
  virtual void OnEnd() {}

  // Adds a number to the metrics in the run's summary. It replaces any value reported earlier under the same name.
  static void Report(std::string_view name, double value) { internal::CurrentObserver().Report(name, value); }

  // Returns the scenario's `heal_at`, the time from which no fault is active, unless StaysBroken(). If the scenario
  // does not set it, returns the start of the run.
  static Time HealedAt() { return internal::CurrentObserver().world->healed_at; }

  // Returns whether the scenario's `stay_broken` exempts this member from healing. A liveness property should then ask
  // nothing of it.
  static bool StaysBroken(Address member) {
    return member.is_member() &&
           std::ranges::binary_search(internal::CurrentObserver().world->broken_members, member.member());
  }

  // Returns the time at which the named property was decided, or std::nullopt if it is still undecided. An `always`
  // property is decided when it first fails, and the other kinds when they first hold. Throws std::invalid_argument if
  // the protocol has no such property.
  static std::optional<Time> DecidedAt(std::string_view property) {
    return internal::CurrentObserver().DecidedAt(property);
  }

  // Returns a counter's total over the whole run. Call it only from OnEnd(), because until then other threads and ranks
  // hold parts of the total. An earlier call throws std::logic_error.
  static int64_t Total(const Counter& counter) { return internal::CurrentObserver().Total(counter.id_); }
};

// An observer that checks a condition, and gets a verdict in the run's summary. Register it with Protocol::Always(),
// Eventually() or Sometimes(), which determine when the condition must hold.
class Property : public Observer {
 public:
  // Returns whether the condition holds now. The runtime may call this after every observation, so keep it cheap.
  virtual bool Holds() const = 0;

  // Returns a description of what is wrong, for the summary. The runtime calls this once, when the property has failed.
  virtual std::string Explain() const { return {}; }

  // Returns the time from which an `eventually` property is checked. The default, std::nullopt, stands for the moment
  // at which the last of the initial joins has happened. Checking never starts before HealedAt().
  virtual std::optional<Time> From() const { return std::nullopt; }

  // Stops checking this property. Call it, typically from OnGap(), if the property cannot be judged without the facts
  // that are missing. The property receives no further calls. Unless it is already decided, the summary shows `reason`
  // in place of a verdict.
  static void Abstain(std::string_view reason) { internal::CurrentObserver().Abstain(reason); }
};

}  // namespace manyways
