// The _net and _net_uv binaries: real sockets, through whichever driver is linked.

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <optional>

#include "analysis/report/report.h"
#include "base/errors.h"
#include "runtime_core/cli/command_line.h"
#include "runtime_core/cli/interrupt.h"
#include "runtime_core/cli/program.h"
#include "runtime_core/cli/run_flags.h"
#include "runtime_core/observing/logging.h"
#include "runtime_net/deployment.h"

DEFINE_string(cluster, "",
              "a file that maps members to hosts, read again on SIGHUP; without it, all run here, on loopback");
DEFINE_string(host, "", "which of the cluster file's hosts this process is");
DEFINE_string(key_file, "", "a secret that all hosts share; with it, all messages are encrypted and authenticated");
DEFINE_string(second_key_file, "", "another key that the other hosts may use, while the cluster changes its key");
DEFINE_string(disk, "", "a folder for the nodes' disks; without it, they last as long as the process");
DEFINE_string(metrics, "", "serves Prometheus metrics at this port of loopback, or at ADDRESS:PORT");
DEFINE_bool(plan, false, "lists the scenario's starts and crashes, and runs nothing");
DEFINE_string(join_at, "", "joins the run at this time, and waits to be killed when all its nodes crash");

namespace manyways {
namespace {

std::atomic<bool> has_had_sighup = false;

// Prints a line "members N", and then a line "NANOSECONDS MEMBER UP" for each start or crash.
int PrintPlan(const Scenario& scenario) {
  for (const std::string& warning : scenario.warnings()) Warn(warning);
  fmt::print("members {}\n", scenario.member_count());
  for (Schedule schedule(scenario, scenario.end()); schedule.next_time() != Time::max() && InterruptSignal() == 0;) {
    const Schedule::Change change = schedule.Pop();
    fmt::print("{} {} {:d}\n", change.time.time_since_epoch().count(), change.member, change.start);
  }
  return std::fflush(stdout) == 0 ? kExitOk : kExitEnvironment;
}

std::optional<Time> JoinTimeFromFlags() {
  if (FLAGS_join_at.empty()) return std::nullopt;
  return Time(DurationOfFlag("join_at", FLAGS_join_at));
}

NetworkOverview OverviewOf(const Cluster& cluster) {
  NetworkOverview overview{
      .notes = {"The network is the real one. The report of a replay has the delays that it showed."},
      .site_count = cluster.hosts.size()};
  if (!cluster.IsWhole())
    overview.notes.push_back(fmt::format("This report covers the host {} alone.", cluster.own().name));
  for (const Cluster::Host& host : cluster.hosts) {
    overview.sites.push_back({host.name});
    overview.sites.back().members = host.members.size();
  }
  std::ranges::stable_sort(overview.sites, std::greater(), &NetworkOverview::Site::members);
  overview.sites.resize(std::min(overview.sites.size(), NetworkOverview::kMostSites));
  return overview;
}

int Deploy(const CommandLine& command_line) {
  command_line.RequireNoArguments();
  if (!FLAGS_cluster.empty()) std::signal(SIGHUP, [](int /*number*/) { has_had_sighup = true; });
  CheckOutputFiles(command_line);
  const Protocol protocol = DefineProtocol();
  const Scenario scenario(protocol, ScenarioFromFlags(command_line));
  if (FLAGS_plan) return PrintPlan(scenario);
  RaiseDescriptorLimit();
  const DeploymentOptions options{.cluster = FLAGS_cluster,
                                  .host = FLAGS_host,
                                  .key_file = FLAGS_key_file,
                                  .disk = FLAGS_disk,
                                  .metrics = FLAGS_metrics,
                                  .record = RecordFolderFromFlags().value_or(""),
                                  .record_budget = RecordBudgetFromFlags(),
                                  .second_key_file = FLAGS_second_key_file};
  Deployment deployment(protocol, scenario, options, [] { return InterruptSignal() != 0; }, JoinTimeFromFlags());
  deployment.ReloadClusterWhen([] { return has_had_sighup.exchange(false); });
  if (!deployment.cluster().IsWhole() && !scenario.protocol().observers.empty() && options.record.empty()) {
    Warn("properties need the facts of every host; use --record, and replay the traces together");
  }
  if (WantsReport()) deployment.KeepTimeSeries();
  SamplesFile samples;
  if (WantsSamples()) deployment.SendSamplesTo(samples.Sink());
  Summary summary = deployment.Run();
  summary.peak_rss_bytes = PeakMemoryBytes();
  if (deployment.cluster().IsWhole()) RecordFindings(summary);
  return PresentWithReport(summary, {deployment.scenario(), command_line,
                                     [&] { return OverviewOf(deployment.cluster()); }, std::nullopt, &samples});
}

const Usage kUsage = {
    .arguments = "[FLAGS]",
    .purpose = "Runs a scenario on real sockets, in real time. Without --cluster, all stays on loopback.",
    .groups = {{"Scenario", {"scenario", "set", "nodes", "duration", "seed"}},
               OutputFlags({"samples", "record", "record_budget", "metrics"}),
               {"Deployment", {"cluster", "host", "key_file", "second_key_file", "disk"}},
               {"For `manyways cluster` alone", {"plan", "join_at"}}},
    .examples = {"{} --duration=5s --record=traces",
                 "{} --cluster=cluster.txtpb --host=a --key_file=cluster.key --disk=disks"},
};

}  // namespace
}  // namespace manyways

int main(int argc, char** argv) { return manyways::RunProgram(argc, argv, manyways::kUsage, manyways::Deploy); }
