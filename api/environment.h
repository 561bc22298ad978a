#pragma once

#include <cstdint>
#include <source_location>
#include <span>
#include <string_view>

#include "api/address.h"
#include "api/internal/context.h"
#include "api/log.h"
#include "api/message.h"
#include "api/time.h"

namespace manyways {

// The information about the run that is available to both nodes and observers.
//
// The functions of Environment, Node and Observer are static, and act for the node or observer whose handler is
// running. A helper class of a node can therefore call them too, for example as Node::Now(). The constructor of a node
// or an observer counts as a handler. Outside a handler, the functions throw std::logic_error.
class Environment {
 public:
  // Returns the time since the run began. The time does not advance during a handler. On sockets, each process counts
  // from its own start, so the times of two nodes cannot be compared.
  static Time Now() { return internal::CurrentContext().now; }

  // Returns the scenario's parameters. P must be the type that was given to Protocol::SetParams().
  template <ProtobufMessage P>
  static const P& Params() {
    return internal::ParamsOf<P>(world());
  }

  // Returns the scenario's seed, which is the same for all nodes.
  static uint64_t Seed() { return world().seed; }

  // Returns all members of the scenario, whether they are up or not. On sockets, the cluster file may add members to
  // the scenario's last role between two handlers.
  static MemberRange Members() { return world().members; }
  // Returns all members that have this role, whether they are up or not. Throws std::invalid_argument if the protocol
  // has no such role.
  static MemberRange Members(std::string_view role) { return world().MembersOf(role); }

  // Returns the scenario's `nodes`, plus the members that a cluster file has added. Members with this number or a
  // higher one are the spares that churn brings in.
  static uint32_t Population() { return world().population; }

  // Returns the members in the same part of the network as `member`, including `member`, in increasing order. In a
  // simulation, that part is the member's stub domain if it has one, and otherwise its site; a network without sites is
  // a single part. On sockets, the part is the member's host. The result stays valid for the node's whole life, but
  // does not follow a change of the cluster. Throws std::invalid_argument if `member` is not a member of the scenario.
  static std::span<const Address> MembersNear(Address member) { return world().MembersNear(member); }

  // Returns the key that the Key() function of the member's role assigns to it. Throws std::invalid_argument if the
  // role has no Key(), or if `member` is not a member of the scenario.
  static uint64_t KeyOf(Address member) { return world().KeyOf(member); }

  // Returns all members whose role has a Key() function, whether they are up or not, sorted by increasing key. A node
  // can use this list to start with the routing tables that it would have after a long run. The result stays valid for
  // the node's whole life, but does not follow a cluster that grows.
  static std::span<const KeyedMember> MembersByKey() { return world().MembersByKey(); }

  // Returns the IP address and port that belong to an address. A simulation makes one up for each member, and a
  // member may move between two handlers. The result is all zeros for a member that has no host or whose address is not
  // known, and if `address` is neither a member of the scenario nor an IPv4 address.
  static Endpoint EndpointOf(Address address) { return world().EndpointOf(address); }
  // Returns the address of the member that has this endpoint. If no member has it, the result is an Address::Ipv4() for
  // an IPv4 endpoint, and the null address for an IPv6 endpoint.
  static Address AddressOf(const Endpoint& endpoint) { return world().AddressOf(endpoint); }

  // Starts a log line, which is written at the end of the statement:
  //
  //   Log() << peer << " is silent";
  static LogLine Log(Severity severity = Severity::kInfo,
                     std::source_location place = std::source_location::current()) {
    return {severity, place};
  }

 private:
  static const internal::World& world() { return *internal::CurrentContext().world; }
};

}  // namespace manyways
