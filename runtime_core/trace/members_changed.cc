#include "runtime_core/trace/members_changed.h"

#include <arpa/inet.h>

#include <array>

namespace manyways {

MembersChanged::Member& AddMember(uint32_t member, const Endpoint& endpoint, MembersChanged& change) {
  MembersChanged::Member& added = *change.add_members();
  added.set_number(member);
  if (endpoint == Endpoint()) return added;
  constexpr size_t kMappedPrefixBytes = 12;
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(endpoint.is_ipv4() ? AF_INET : AF_INET6, &endpoint.ip[endpoint.is_ipv4() ? kMappedPrefixBytes : 0],
            text.data(), text.size());
  added.set_ip(text.data());
  added.set_port(endpoint.port);
  return added;
}

Endpoint EndpointOf(const MembersChanged::Member& member) {
  Endpoint endpoint{.port = static_cast<uint16_t>(member.port())};
  if (in_addr ipv4{}; inet_pton(AF_INET, member.ip().c_str(), &ipv4) == 1) {
    return Endpoint::Ipv4(ntohl(ipv4.s_addr), endpoint.port);
  }
  return inet_pton(AF_INET6, member.ip().c_str(), endpoint.ip.data()) == 1 ? endpoint : Endpoint();
}

}  // namespace manyways
