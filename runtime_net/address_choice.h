#pragma once

// Chooses among the addresses that names stand for, so that all hosts of a cluster make the same choice.

#include <optional>
#include <span>
#include <vector>

#include "api/address.h"
#include "runtime_net/cluster.h"

namespace manyways {

// Returns the addresses to which a host could send, in ascending order.
std::vector<Endpoint> UsableAddresses(std::vector<Endpoint> addresses);

// Whether the host's name is that of this machine, which its /etc/hosts maps to loopback, as Debian's does. The other
// machines then know the host by another address.
bool IsNamedAfterThisMachine(const Cluster::Host& host, const std::vector<Endpoint>& addresses);

// Returns the endpoint at which the process's first member is to listen. `addresses` has each host's UsableAddresses(),
// or none if they are not known. The process's own must be known, unless it has a `listen_address`.
Endpoint ChooseListening(const Cluster& cluster, std::span<const std::vector<Endpoint>> addresses);

// Returns the lowest of `addresses` that a socket at `listening` can reach. It prefers those beyond loopback.
std::optional<Endpoint> ChooseAddress(const std::vector<Endpoint>& addresses, const Endpoint& listening);

}  // namespace manyways
