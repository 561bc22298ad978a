#include "runtime_net/address_choice.h"

#include <algorithm>

#include "runtime_net/io/sockets.h"

namespace manyways {
namespace {

constexpr uint32_t kDebiansOwnAddress = 0x7f000101;

bool IsOnLoopbackOnly(const std::vector<Endpoint>& addresses) {
  return !addresses.empty() && std::ranges::all_of(addresses, IsLoopback);
}

// Where a cluster's hosts are, as far as that is known.
struct Whereabouts {
  bool is_on_loopback = false;  // The file says so itself.
  bool is_beyond_loopback = false;
  bool has_unknown = false;
  bool has_ipv4 = true;  // Every host has.
};

Whereabouts WhereaboutsOf(const Cluster& cluster, std::span<const std::vector<Endpoint>> addresses) {
  Whereabouts all;
  for (size_t host = 0; host < addresses.size(); ++host) {
    if (IsNamedAfterThisMachine(cluster.hosts[host], addresses[host])) continue;
    if (addresses[host].empty()) {
      all.has_unknown = true;
      continue;
    }
    (IsOnLoopbackOnly(addresses[host]) ? all.is_on_loopback : all.is_beyond_loopback) = true;
    all.has_ipv4 = all.has_ipv4 && std::ranges::any_of(addresses[host], &Endpoint::is_ipv4);
  }
  return all;
}

Endpoint ChooseListeningAddress(const Cluster& cluster, std::span<const std::vector<Endpoint>> addresses) {
  const Whereabouts all = WhereaboutsOf(cluster, addresses);
  const std::vector<Endpoint>& own = addresses[cluster.own_index];
  const Endpoint wildcard = all.has_ipv4 ? Endpoint::Ipv4(INADDR_ANY, 0) : Endpoint();
  if (IsNamedAfterThisMachine(cluster.own(), own) && !all.is_on_loopback) {
    const bool is_debians = std::ranges::count(own, Endpoint::Ipv4(kDebiansOwnAddress, 0)) != 0;
    if (all.is_beyond_loopback || (all.has_unknown && is_debians)) return wildcard;
  }
  const auto fits = [&](const Endpoint& ip) { return ip.is_ipv4() == all.has_ipv4 && IsLoopback(ip); };
  const auto loopback = std::ranges::find_if(own, fits);
  return all.is_on_loopback && loopback != own.end() ? *loopback : ChooseAddress(own, wildcard).value_or(own.front());
}

}  // namespace

std::vector<Endpoint> UsableAddresses(std::vector<Endpoint> addresses) {
  std::erase_if(addresses, [](const Endpoint& ip) { return IsWildcard(ip) || IsLinkLocal(ip); });
  std::ranges::sort(addresses);
  return addresses;
}

bool IsNamedAfterThisMachine(const Cluster::Host& host, const std::vector<Endpoint>& addresses) {
  const bool means_loopback = host.machine.empty() || host.machine.find("localhost") != std::string::npos;
  return !means_loopback && IsOnLoopbackOnly(addresses);
}

Endpoint ChooseListening(const Cluster& cluster, std::span<const std::vector<Endpoint>> addresses) {
  const Cluster::Host& own = cluster.own();
  const Endpoint address = own.listen_ip ? *own.listen_ip : ChooseListeningAddress(cluster, addresses);
  return {address.ip, own.listen_port != 0 ? own.listen_port : own.port};
}

std::optional<Endpoint> ChooseAddress(const std::vector<Endpoint>& addresses, const Endpoint& listening) {
  std::optional<Endpoint> on_loopback;
  for (const Endpoint& ip : addresses) {
    if (ip.is_ipv4() != listening.is_ipv4()) continue;
    if (!IsLoopback(ip) && !IsLoopback(listening)) return ip;
    if (IsLoopback(ip) && !on_loopback) on_loopback = ip;
  }
  return on_loopback;
}

}  // namespace manyways
