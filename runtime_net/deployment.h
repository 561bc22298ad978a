#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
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
  // SocketRuntime::Setup describes `wants_stop` and `supervised_from`. `scenario` must outlive the deployment.
  Deployment(const Scenario& scenario, const DeploymentOptions& options, std::function<bool()> wants_stop,
             std::optional<Time> supervised_from = std::nullopt);

  // Makes the run collect the time series that a report needs. Call it before Run().
  void KeepTimeSeries();
  // Runs the nodes until the run ends. Call it once. Throws EnvironmentError if a node's disk fails.
  Summary Run();

  // Any thread may call these two.
  const Cluster& cluster() const { return cluster_; }
  Mailbox& mailbox() { return mailbox_; }
  // For use by jobs that were posted to the mailbox.
  SocketRuntime& runtime() { return *runtime_; }

 private:
  std::string MetricsPage() const;

  const Scenario& scenario_;
  Cluster cluster_;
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
