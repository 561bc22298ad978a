#include "runtime_net/deployment.h"

#include <fmt/format.h>
#include <fmt/ostream.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <filesystem>
#include <system_error>
#include <utility>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/text_file.h"
#include "runtime_core/observing/logging.h"
#include "runtime_core/observing/run_totals.h"
#include "runtime_core/scenario/growth.h"
#include "runtime_core/trace/folder_claim.h"
#include "runtime_core/trace/header.h"
#include "runtime_net/metrics/prometheus.h"

namespace manyways {
namespace {

constexpr uint32_t kMaxMembersAlone = 65535;

Cluster ReadCluster(const Scenario& scenario, const DeploymentOptions& options) {
  if (options.cluster.empty() != options.host.empty()) throw InputError("--cluster and --host: give both, or neither");
  if (!options.cluster.empty()) {
    return Cluster::Parse(ReadTextFile(options.cluster), options.cluster, options.host,
                          {scenario.member_count(), CanGrow(scenario.config())});
  }
  if (scenario.member_count() > kMaxMembersAlone) {
    scenario.Refuse("nodes", fmt::format("one address has ports for {} members at most", kMaxMembersAlone));
  }
  return Cluster::Alone(scenario.member_count());
}

std::unique_ptr<const Scenario> GrowScenario(const Protocol& protocol, const Scenario& scenario, const Cluster& cluster,
                                             const std::string& file) {
  if (cluster.members == scenario.member_count()) return nullptr;
  return std::make_unique<Scenario>(protocol, GrownTo(cluster.members, scenario.config()), file);
}

// Both are allowed, but are as likely to be a slip.
void WarnOfGaps(const Cluster& cluster, const std::string& file) {
  size_t placed = 0;
  for (const Cluster::Host& host : cluster.hosts) {
    placed += host.members.size();
    if (host.members.empty()) Warn(fmt::format("{}: host {} has no members", Printable(file), host.name));
  }
  if (placed == cluster.members) return;
  Warn(fmt::format("{}: no host has {} of the {} members", Printable(file), cluster.members - placed, cluster.members));
}

CipherKey ReadKey(const std::string& file) {
  CipherKey key = CipherKey::FromFile(file);
  std::error_code unknown;
  const std::filesystem::file_status status = std::filesystem::status(file, unknown);
  if (!unknown && (status.permissions() & std::filesystem::perms::others_read) != std::filesystem::perms::none) {
    Warn(fmt::format("{}: every user of this machine may read this key; use chmod 600", Printable(file)));
  }
  return key;
}

std::optional<ClusterKeys> ReadKeys(const DeploymentOptions& options, const Endpoint& listening) {
  if (options.key_file.empty()) {
    if (!options.second_key_file.empty()) throw InputError("--second_key_file: give --key_file too");
    if (!IsLoopback(listening)) {
      Warn("listening beyond loopback without --key_file: whoever reaches these ports can read and forge messages");
    }
    return std::nullopt;
  }
  ClusterKeys keys{ReadKey(options.key_file)};
  if (options.second_key_file.empty()) return keys;
  keys.second = ReadKey(options.second_key_file);
  // Otherwise the mistake would show only in the next round of the change, when the other hosts are cut off.
  if (*keys.second == keys.first) {
    throw InputError(
        fmt::format("{}: holds the same key as {}; give the old key in one file and the new key in the other",
                    Printable(options.second_key_file), Printable(options.key_file)));
  }
  return keys;
}

// Also enters the sockets in `addresses`, with the ports that the system chose if that of `first` is zero.
std::vector<MemberSockets> OpenSockets(const Cluster& cluster, const Endpoint& first, AddressBook& addresses) {
  std::vector<MemberSockets> sockets;
  for (const uint32_t member : cluster.own_members()) {
    const Endpoint endpoint{first.ip, static_cast<uint16_t>(first.port != 0 ? first.port + sockets.size() : 0)};
    try {
      addresses.SetSocket(member, sockets.emplace_back(OpenMemberSockets(endpoint)).endpoint);
      if (first.port == 0) addresses.Move(member, sockets.back().endpoint);
    } catch (const std::system_error& error) {
      throw EnvironmentError(
          fmt::format("cannot open {} for member {}: {}", fmt::streamed(endpoint), member, error.code().message()));
    }
  }
  return sockets;
}

// The roster keeps the members as they are now, and the nodes are told of later changes.
Roster MakeRoster(const Scenario& scenario, AddressBook& addresses) {
  std::vector<Endpoint> endpoints;
  std::vector<uint32_t> hosts;
  for (uint32_t member = 0; member < addresses.size(); ++member) {
    endpoints.push_back(addresses[member].endpoint);
    hosts.push_back(addresses[member].host);
  }
  addresses.ForgetChanges();
  return Roster(scenario, std::move(endpoints), [hosts](uint32_t member) { return hosts[member]; });
}

Descriptor OpenMetricsPort(const std::string& text) {
  const size_t colon = text.rfind(':');
  std::string ip = colon == std::string::npos ? "127.0.0.1" : text.substr(0, colon);
  if (ip.starts_with('[') && ip.ends_with(']')) ip = ip.substr(1, ip.size() - 2);
  std::optional<Endpoint> endpoint = ParseIp(ip);
  uint16_t port = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(&text[colon + 1], end, port).ptr != end || port == 0 || !endpoint) {
    throw InputError(
        fmt::format("--metrics: {} is not a port, as in 9100, 192.0.2.1:9100 or [::1]:9100", Quoted(text)));
  }
  endpoint->port = port;
  if (!IsLoopback(*endpoint)) Warn("--metrics is beyond loopback: whoever reaches that port can read the metrics");
  try {
    return OpenListener(*endpoint);
  } catch (const std::system_error& error) {
    throw EnvironmentError(
        fmt::format("--metrics: cannot open {}: {}", fmt::streamed(*endpoint), error.code().message()));
  }
}

std::unique_ptr<TraceWriter> OpenTrace(const NetSetup& net, const DeploymentOptions& options, int64_t clock_origin) {
  if (options.record.empty()) return nullptr;
  std::vector<std::string> hosts;
  hosts.reserve(net.cluster.hosts.size());
  for (const Cluster::Host& host : net.cluster.hosts) hosts.push_back(host.name);
  trace::Header header = MakeTraceHeader(net.roster, "net", net.cluster.own().name, hosts);
  header.set_clock_origin(clock_origin);
  header.set_codec(net.uses_codec());
  const FolderClaim claim = options.cluster.empty() ? FolderClaim(options.record) : FolderClaim(options.record, header);
  TraceOptions limits;
  limits.budget_bytes = options.record_budget.value_or(limits.budget_bytes);
  return std::make_unique<TraceWriter>(options.record, header, limits);
}

}  // namespace

Deployment::Deployment(const Protocol& protocol, const Scenario& scenario, const DeploymentOptions& options,
                       std::function<bool()> wants_stop, std::optional<Time> supervised_from)
    : cluster_file_(options.cluster),
      cluster_(ReadCluster(scenario, options)),
      grown_scenario_(GrowScenario(protocol, scenario, cluster_, cluster_file_)),
      scenario_(grown_scenario_ ? *grown_scenario_ : scenario),
      keys_(ReadKeys(options, hosts_.listening())),
      disks_({options.disk, scenario.protocol().name, cluster_.own().name, cluster_.own_members()}, mailbox_),
      sockets_(OpenSockets(cluster_, hosts_.listening(), addresses_)),
      roster_(MakeRoster(scenario_, addresses_)),
      observers_(roster_, cluster_.IsWhole() ? ObserverRunner::View::kAllNodes : ObserverRunner::View::kSomeNodes) {
  if (!supervised_from) {
    for (const std::string& warning : scenario.warnings()) Warn(warning);
    WarnOfGaps(cluster_, cluster_file_);
    if (std::ranges::any_of(scenario.config().schedule(), [](const auto& step) { return !step.readdress().empty(); })) {
      Warn("the scenario's readdress steps are for simulations; on sockets, start the host at its new address");
    }
    const auto changes_build = [](const config::Step& step) { return step.upgrade_size() + step.downgrade_size() > 0; };
    if (std::ranges::any_of(scenario.config().schedule(), changes_build)) {
      Warn(
          "the scenario's upgrade and downgrade steps are for simulations; on sockets, restart the host on that build");
    }
    if (scenario.config().faults_size() > 0 || scenario.config().has_random_faults()) {
      Warn("the scenario's faults are for simulations; on sockets only its schedule and churn apply");
    }
  }
  if (!options.metrics.empty())
    metrics_.emplace(*driver_, OpenMetricsPort(options.metrics), [this] { return MetricsPage(); });

  const NetSetup net{.roster = roster_,
                     .cluster = cluster_,
                     .addresses = addresses_,
                     .hosts = hosts_,
                     .driver = *driver_,
                     .keys = keys_ ? &*keys_ : nullptr,
                     .given_scenario = scenario.config()};
  // This is the only read of the wall clock. Timers follow a monotonic clock.
  const Duration wall_clock = std::chrono::system_clock::now().time_since_epoch();
  const Stopwatch since_wall_clock;
  const int64_t clock_origin = (wall_clock - supervised_from.value_or(Time()).time_since_epoch()).count();
  trace_ = OpenTrace(net, options, clock_origin);
  const SocketRuntime::Setup setup{.net = net,
                                   .observers = observers_,
                                   .mailbox = mailbox_,
                                   .disks = disks_,
                                   .wants_stop = std::move(wants_stop),
                                   .next_cluster = [this] { return NextCluster(); },
                                   .trace = trace_.get(),
                                   .clock_origin = clock_origin,
                                   .since_wall_clock = since_wall_clock,
                                   .supervised_from = supervised_from,
                                   .most_descriptors = DescriptorLimit()};
  runtime_ = std::make_unique<SocketRuntime>(setup, std::move(sockets_), arena_);
}

Cluster Deployment::ReadClusterAgain() const {
  if (cluster_file_.empty()) throw InputError("--cluster: this process has no cluster file to read again");
  Cluster next = cluster_.ParseAgain(ReadTextFile(cluster_file_), cluster_file_, hosts_.listening());
  WarnOfGaps(next, cluster_file_);
  if (cluster_.IsWhole() && !next.IsWhole() && !scenario_.protocol().observers.empty()) {
    Warn("the properties of this process see only its own nodes; use --record, and replay all traces together");
  }
  return next;
}

std::optional<Cluster> Deployment::NextCluster() const {
  if (!wants_reload_ || !wants_reload_()) return std::nullopt;
  try {
    return ReadClusterAgain();
  } catch (const std::runtime_error& error) {
    WriteLogLine(Severity::kError,
                 fmt::format("error: {}; the cluster file that was read before stays in force", error.what()));
    return std::nullopt;
  }
}

void Deployment::KeepTimeSeries() {
  runtime_->node_runtime().KeepTimeSeries(scenario_.end());
  observers_.KeepTimeSeries();
}

void Deployment::SendSamplesTo(const SampleSink& sink) {
  runtime_->node_runtime().context().keeps_samples = true;
  observers_.SendSamplesTo(sink);
}

Summary Deployment::Run() {
  const Stopwatch stopwatch;
  const std::optional<Time> cut_at = runtime_->Run();
  const HandlerContext& context = runtime_->node_runtime().context();
  const Duration run_time = stopwatch.elapsed();

  const Time end = cut_at.value_or(scenario_.end());
  if (trace_)
    trace_->Close(
        EndRecord(end, std::max(end, context.clock()), context.counters.events(), context.counters.digest(), !cut_at));
  Summary summary = observers_.Conclude(runtime_->node_runtime().Totals(), end, !cut_at);
  if (trace_) summary.recording = trace_->status();
  summary.runtime = "net";
  summary.run_seconds = ToSeconds(run_time);
  summary.interrupted = cut_at && !summary.failure;
  return summary;
}

std::string Deployment::MetricsPage() const {
  Summary summary = Summarize(scenario_, runtime_->node_runtime().Totals(), runtime_->Now());
  if (trace_) summary.recording = trace_->status();
  const ConnectionTable& table = runtime_->connections();
  return AsPrometheusText(
      summary, {runtime_->nodes_up(), table.connections() + runtime_->streams().size(), table.queued_bytes()});
}

}  // namespace manyways
