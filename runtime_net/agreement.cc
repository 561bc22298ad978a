#include "runtime_net/agreement.h"

#include <fmt/format.h>
#include <fmt/ostream.h>
#include <xxhash.h>

#include <string>
#include <vector>

#include "runtime_core/observing/logging.h"
#include "runtime_core/scenario/growth.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

// Without a key, anyone can forge any number of disagreements, so the warnings are capped.
constexpr size_t kMaxWarnings = 8;

uint64_t Fingerprint(std::string_view bytes) { return XXH64(bytes.data(), bytes.size(), 0); }

// It covers what the file says, and not what its names stand for, which differs between hosts while one moves.
std::string PlacesOfMembers(const Cluster& cluster) {
  std::vector<std::string> places(cluster.members);
  for (const Cluster::Host& host : cluster.hosts) {
    Endpoint endpoint{host.ip.ip, host.port};
    for (const uint32_t member : host.members) {
      places[member].append(BytesOf(endpoint)).append(host.name);
      if (!host.machine.empty()) places[member].append(" ").append(host.machine);
      ++endpoint.port;
    }
  }
  std::string bytes;
  for (const std::string& place : places) bytes.append(place).push_back('\n');
  return bytes;
}

std::string PartForSockets(const config::Scenario& whole) {
  config::Scenario scenario = SharedPartOf(whole);
  scenario.clear_disk();
  scenario.clear_cpu_costs();
  scenario.clear_faults();
  scenario.clear_random_faults();
  scenario.clear_stay_broken();
  // The churn file may have a different path on each machine, so its contents are compared and its path is not.
  if (scenario.churn().has_trace()) scenario.mutable_churn()->mutable_trace()->clear_file();
  return scenario.SerializeAsString();
}

}  // namespace

Agreement::Agreement(const NetSetup& setup) : setup_(setup) { Update(); }

void Agreement::Update() {
  const Cluster& cluster = setup_.hosts.cluster();
  const uint32_t nodes = cluster.members > cluster.size.members ? cluster.members : 0;
  answer_ = introduction_ = {.protocol = setup_.protocol,
                             .cluster = Fingerprint(PlacesOfMembers(cluster)),
                             .scenario = Fingerprint(PartForSockets(GrownTo(nodes, setup_.given_scenario)))};
  answer_.is_answer = 1;
  warned_of_.clear();
}

bool Agreement::IsIntroduction(std::string_view datagram) const {
  Introduction theirs;
  return datagram.size() == sizeof theirs && ReadHeader(datagram, theirs) &&
         !introduction_.signature.Check(theirs.signature) && theirs.protocol == introduction_.protocol;
}

Agreement::Heard Agreement::Hear(Address sender, const Endpoint& from, std::string_view datagram) {
  if (!IsIntroduction(datagram)) return Heard::kSomethingElse;
  Introduction theirs;
  ReadHeader(datagram, theirs);
  const bool clusters_differ = theirs.cluster != introduction_.cluster;
  const bool scenarios_differ = theirs.scenario != introduction_.scenario;
  if (!clusters_differ && !scenarios_differ) return Heard::kTaken;

  if (warned_of_.size() < kMaxWarnings && warned_of_.emplace(theirs.cluster, theirs.scenario).second) {
    Warn(fmt::format("{} at {} and this host, {}, disagree: their {} differ; give every host the same",
                     sender.is_member() ? "host " + setup_.hosts.NameOfHost(sender.member()) : "the process",
                     fmt::streamed(from), setup_.cluster.own().name,
                     !scenarios_differ ? "cluster files"
                     : clusters_differ ? "scenarios, and where their cluster files put the members,"
                                       : "scenarios"));
  }
  return theirs.is_answer == 0 ? Heard::kToBeAnswered : Heard::kTaken;
}

}  // namespace manyways
