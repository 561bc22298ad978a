#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "api/protocol.h"
#include "runtime_core/observing/summary.h"
#include "runtime_net/metrics/metrics_server.h"
#include "runtime_net/options.h"
#include "runtime_net/socket_runtime.h"

namespace manyways {

// Assembles one process's part of a run on sockets. Both the _net binary and Service use it.
class Deployment {
 public:
  // Acquires the ports, disks and other resources that the run needs. Throws InputError or EnvironmentError.
  // SocketRuntime::Setup describes `wants_stop` and `supervised_from`. `scenario` is one of `protocol`, and must
  // outlive the deployment.
  Deployment(const Protocol& protocol, const Scenario& scenario, const DeploymentOptions& options,
             std::function<bool()> wants_stop, std::optional<Time> supervised_from = std::nullopt);

  // Makes the run collect the time series that a report needs. Call it before Run().
  void KeepTimeSeries();
  // Passes each value of a histogram to `sink`. Call it before Run().
  void SendSamplesTo(const SampleSink& sink);
  // Makes the run read the cluster file again whenever `is_wanted` returns true, and log the cause if it refuses the
  // file. Call it before Run().
  void ReloadClusterWhen(std::function<bool()> is_wanted) { wants_reload_ = std::move(is_wanted); }
  // Runs the nodes until the run ends. Call it once. Throws EnvironmentError if a node's disk fails.
  Summary Run();

  // Any thread may call these five. The scenario and the cluster are those of the start, when the cluster file may have
  // added members to the scenario. ReadClusterAgain() only reads, and throws InputError.
  const Scenario& scenario() const { return scenario_; }
  const Cluster& cluster() const { return cluster_; }
  Cluster ReadClusterAgain() const;
  std::optional<Endpoint> EndpointOf(Address member) const { return addresses_.EndpointOf(member); }
  Mailbox& mailbox() { return mailbox_; }
  // For use by jobs that were posted to the mailbox.
  SocketRuntime& runtime() { return *runtime_; }

 private:
  std::string MetricsPage() const;
  std::optional<Cluster> NextCluster() const;

  const std::string cluster_file_;
  const Cluster cluster_;
  const std::unique_ptr<const Scenario> grown_scenario_;  // Null unless the cluster file has added members.
  const Scenario& scenario_;
  AddressBook addresses_;
  HostFinder hosts_{cluster_, addresses_};
  std::function<bool()> wants_reload_;
  std::optional<ClusterKeys> keys_;
  std::unique_ptr<Driver> driver_ = MakeDriver();
  Mailbox mailbox_{*driver_};
  NodeDisks disks_;
  std::vector<MemberSockets> sockets_;  // Held here until the runtime takes them over.
  Roster roster_;
  ObserverRunner observers_;
  std::optional<MetricsServer> metrics_;
  std::unique_ptr<TraceWriter> trace_;
  Arena arena_;
  std::unique_ptr<SocketRuntime> runtime_;
};

}  // namespace manyways
