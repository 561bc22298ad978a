#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "api/manyways.h"
#include "runtime_core/observing/summary.h"

namespace manyways {

// Runs a protocol inside a test. A test builds a simulation, steps it, injects faults and inspects the nodes.
//
//   Simulation sim(DefineProtocol(), "nodes: 5");
//   sim.RunFor(10s);
//   sim.Crash(Address::Member(2));
//   EXPECT_TRUE(sim.RunUntil([&] { return sim.Holds("ring_converged"); }, 1min));
//
// If the test does not disturb it, the run is the same as that of the _sim binary with the same scenario. Misuse throws
// an exception, and so does any call during which a node or an observer fails. GoogleTest shows the exception's
// message.
//
// The class has many methods because it is a facade: each is a few lines over the engine, and a test needs only this
// one object.
class Simulation {
 public:
  template <typename Fact>
  struct Published {
    Time time;
    Address node;
    Fact fact;
  };

  // Identifies a fault that the test has injected.
  enum class FaultId : uint32_t {};

  // Builds a simulation without running anything. `scenario` is the text of a scenario file, and `overrides` has the
  // syntax of --set. The scenario's duration matters only to Finish().
  explicit Simulation(const Protocol& protocol, std::string_view scenario = "", std::string_view overrides = "");
  static Simulation FromFile(const Protocol& protocol, const std::string& path, std::string_view overrides = "");
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  // Step.

  // Runs the next handler. Returns false if nothing is left to happen.
  bool Step();
  // Runs everything that is due up to and including Now() + `duration`.
  void RunFor(Duration duration);
  // Runs until `done` returns true. `done` is called before every event. Returns false if `limit` passes first.
  bool RunUntil(const std::function<bool()>& done, Duration limit);
  // Runs to the scenario's end, unless that time has passed, judges the properties, and returns the summary. The
  // simulation cannot run any further afterwards.
  Summary Finish();

  // Disturb.

  // Crashes the node. Does nothing if the node is already down.
  void Crash(Address node);
  // Starts a new life of the node, crashing it first if it is up. If a fault is keeping the node down, the start is
  // postponed.
  void Restart(Address node);
  // Injects a fault. `fault` is written as in a scenario, except that its times count from Now():
  //
  //   sim.Inject("when { publishes: 'Leads' } crash { unsynced: TORN } lasts: '1s'");
  FaultId Inject(std::string_view fault);
  // Blocks all traffic between `side` and the other members until End() or Heal(). Messages that have already left
  // `side` still arrive.
  FaultId Partition(const std::vector<Address>& side);
  FaultId Isolate(Address node) { return Partition({node}); }
  // Ends one fault, or cancels it if it has not taken effect yet. The others stay as they are.
  void End(FaultId fault);
  // Ends every fault, including the scenario's, and cancels the faults that have not taken effect yet.
  void Heal();

  // Calls `action` with the node's object, as if it were one of the node's handlers. The action may send messages, set
  // timers and so on.
  template <typename Role, typename Action>
  void Act(Address node, Action action) {
    Role& object = *static_cast<Role*>(ObjectOf(node, internal::IdentityOf<Role>()));
    ActAs(node, [&] { action(object); });
  }
  // Makes the node `from` send `message` to `to`.
  template <typename M>
  void Send(Address from, Address to, const M& message) {
    ActAs(from, [&] { Node::Send(to, message); });
  }

  // Hands the node a request, as a host program does through Service::Ask(). If the node replies, `done` is called with
  // the reply after the handler that sent it has returned.
  template <typename Reply, typename Request>
  void Ask(Address node, const Request& request, std::function<void(const Reply&)> done) {
    Submit(node, internal::Encode(request).payload(), [done = std::move(done)](internal::Payload payload) {
      Reply reply{};
      if (payload.type == kWireNumber<Reply> && internal::Decode(payload, reply)) done(reply);
    });
  }
  // Hands the node a request, and runs until the reply has come or `timeout` has passed. The result has no value if no
  // reply came.
  template <typename Reply, typename Request>
  Result<Reply> Ask(Address node, const Request& request, Duration timeout) {
    const auto result = std::make_shared<Result<Reply>>();
    Ask<Reply>(node, request, [result](const Reply& reply) { *result = reply; });
    RunUntil([&] { return result->has_value(); }, timeout);
    return *result;
  }

  // Inspect.

  Time Now() const;
  MemberRange Members() const;
  bool IsUp(Address node) const;
  // Returns the node's object. The node must be up and have the role `Role`. The reference is valid until the node
  // crashes.
  template <typename Role>
  const Role& Get(Address node) const {
    return *static_cast<const Role*>(ObjectOf(node, internal::IdentityOf<Role>()));
  }
  // Returns whether the Holds() function of the named property is true at this moment.
  bool Holds(std::string_view property);
  // Returns a summary with the events, digest, counters and histograms so far. Only Finish() adds the properties and
  // the observers' metrics.
  Summary Snapshot() const;
  // Returns every fact of type `Fact` that has been published so far, in the order in which observers see them.
  template <typename Fact>
  std::vector<Published<Fact>> Facts() const {
    std::vector<Published<Fact>> facts;
    ForEachFact(kWireNumber<Fact>, [&](Time time, Address node, internal::Payload payload) {
      internal::Decode(payload, facts.emplace_back(Published<Fact>{time, node, Fact{}}).fact);
    });
    return facts;
  }
  // Returns every line that nodes have logged so far.
  const std::vector<std::string>& LogLines() const;

 private:
  struct State;

  explicit Simulation(std::unique_ptr<State> state);

  bool TakeEvent(Time last);
  void Settle();
  uint32_t IndexOf(Address node) const;
  void* ObjectOf(Address node, const void* role) const;
  void ActAs(Address node, const std::function<void()>& action);
  void Submit(Address node, internal::Payload request, std::function<void(internal::Payload)> done);
  void ForEachFact(uint32_t type, const std::function<void(Time, Address, internal::Payload)>& visit) const;

  std::unique_ptr<State> state_;
};

}  // namespace manyways
