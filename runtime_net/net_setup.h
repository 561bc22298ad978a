#pragma once

#include <cstdint>

#include "api/address.h"
#include "runtime_core/scenario/roster.h"
#include "runtime_net/address_book.h"
#include "runtime_net/cluster.h"
#include "runtime_net/host_finder.h"
#include "runtime_net/io/driver.h"
#include "runtime_net/io/sockets.h"
#include "runtime_net/wire/cluster_keys.h"

namespace manyways {

// The configuration that all of a process's sockets share. The objects that it refers to must outlive the sockets.
struct NetSetup {
  uint32_t MemberAt(uint32_t index) const { return cluster.own_members()[index]; }
  // Where the node's sockets are bound.
  const Endpoint& EndpointAt(uint32_t index) const { return addresses.SocketOf(MemberAt(index)); }
  // Whether the node can send to `to`. A node that is bound to loopback can reach only loopback.
  bool CanReach(uint32_t index, const Endpoint& to) const {
    const Endpoint& from = EndpointAt(index);
    return to.port != 0 && to.is_ipv4() == from.is_ipv4() && (IsLoopback(to) || !IsLoopback(from));
  }
  // On sockets a protocol that has a codec always sends its datagrams through it.
  bool uses_codec() const { return roster.scenario().protocol().codec.create != nullptr; }

  // These two are as they were at the start, and the next two follow the cluster's changes.
  const Roster& roster;
  const Cluster& cluster;
  AddressBook& addresses;
  HostFinder& hosts;
  Driver& driver;
  const ClusterKeys* keys = nullptr;
  uint32_t protocol = internal::NumberOfName(roster.scenario().protocol().name);
  // The scenario before the cluster file added members to it.
  const config::Scenario& given_scenario = roster.scenario().config();
};

}  // namespace manyways
