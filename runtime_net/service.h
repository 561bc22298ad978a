#pragma once

#include <cstddef>
#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "api/manyways.h"
#include "runtime_core/observing/summary.h"
#include "runtime_net/options.h"

namespace manyways {

// Runs a protocol on real sockets inside your own program, on a background thread.
//
//   Service service(DefineProtocol(), {.scenario = "nodes: 3", .deployment = {.disk = "data"}});
//   const Result<Value> value = service.Ask<Value>(Address::Member(0), Get{.key = 7}, 1s).get();
//
// Build the embedding program with manyways_host. The service reads no flags and handles no signals. Its methods may be
// called from any thread.
class Service {
 public:
  // What the service runs, and where.
  struct Options {
    // The text of the scenario. If the scenario has no `duration`, the service runs until Stop().
    std::string scenario = {};
    // The path of a scenario file, as an alternative to `scenario`. Setting both makes the constructor throw
    // std::invalid_argument.
    std::string scenario_file = {};
    // Changes to the scenario, in the syntax of --set.
    std::string overrides = {};
    // This process's place in the cluster, and its disks, metrics and recording.
    DeploymentOptions deployment = {};
  };

  // While this many requests are outstanding, a further Ask() completes at once with no reply.
  static constexpr size_t kMaxOpenRequests = 65536;

  // Starts the service, and returns once its ports, disks and trace are open. Throws InputError or EnvironmentError
  // (base/errors.h).
  Service(const Protocol& protocol, const Options& options);
  Service(const Service&) = delete;
  Service& operator=(const Service&) = delete;
  // Stops the service. An error that Stop() would have thrown is logged instead.
  ~Service();

  // Sends `request` to a node of this process, whose handler receives it as a reliable call from Address::Host().
  // Requests from one thread arrive in order.
  //
  // `done` is called exactly once. It gets the reply, or nothing if the node is down, `timeout` passes or the service
  // stops. Without a reply, the node may or may not have received the request. `done` usually runs on the service's
  // thread, so it must be quick, must not throw, and must not wait for the service.
  //
  // Throws std::invalid_argument if `node` is not one of LocalMembers(), and MessageTooLarge if the request exceeds the
  // scenario's `connections.max_message_bytes`.
  template <typename Reply, typename Request>
  void Ask(Address node, const Request& request, Duration timeout, std::function<void(Result<Reply>)> done) {
    static_cast<void>(internal::kKnownReply<Reply>);
    Submit(node, WireName<Request>(), internal::Encode(request).payload(), timeout,
           [done = std::move(done)](std::optional<internal::Payload> payload) {
             Reply reply{};
             const bool fits = payload && payload->type == kWireNumber<Reply> && internal::Decode(*payload, reply);
             done(fits ? Result<Reply>(std::move(reply)) : std::nullopt);
           });
  }
  // Sends `request` as the other Ask() does, and returns a future for the reply. The result is empty if no reply came.
  template <typename Reply, typename Request>
  std::future<Result<Reply>> Ask(Address node, const Request& request, Duration timeout) {
    const auto promise = std::make_shared<std::promise<Result<Reply>>>();
    std::future<Result<Reply>> future = promise->get_future();
    Ask<Reply>(node, request, timeout, [promise](Result<Reply> reply) { promise->set_value(std::move(reply)); });
    return future;
  }

  // Returns the members that this process runs, in ascending order.
  std::vector<Address> LocalMembers() const;
  // Returns the present IP address and port of any member of the cluster, or all zeros while it has none. Throws
  // std::invalid_argument for a non-member.
  Endpoint EndpointOf(Address member) const;
  // Reads the cluster file again, as SIGHUP makes a _net binary do, and returns once it is in force. New names are
  // looked up afterwards, in the background. If the file is bad or there is none, it throws InputError and changes
  // nothing. It waits for the service, so a `done` callback must not call it.
  void ReloadCluster();

  // Returns false once the scenario has ended, a node has failed, or the service has been stopped.
  bool IsRunning() const;
  // Blocks until the run has ended, the disks are synced and the trace is closed, and returns the run's summary. It may
  // be called again. The ports and disks stay reserved until the service is destroyed. Throws EnvironmentError if a
  // disk has failed.
  Summary Wait();
  // Ends the run, and then waits, returns and throws as Wait() does. It may be called again.
  Summary Stop();

 private:
  struct State;

  void Submit(Address node, std::string_view type, internal::Payload request, Duration timeout,
              std::function<void(std::optional<internal::Payload>)> done);

  std::unique_ptr<State> state_;
};

}  // namespace manyways
