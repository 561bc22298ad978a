// The names of hosts. Only addresses in numbers are resolved, since a look-up would block.

#include <arpa/inet.h>
#include <fmt/format.h>
#include <netdb.h>
#include <sys/utsname.h>

#include <charconv>
#include <cstring>

#include "api/foreign/foreign_node.h"
#include "api/foreign/libc/hook.h"

namespace manyways::internal::foreign {
namespace {

constexpr std::string_view kHostPrefix = "member-";

std::string OwnHostName() { return fmt::format("{}{}", kHostPrefix, Node::Self().member()); }

Address MemberNamed(std::string_view host) {
  if (!host.starts_with(kHostPrefix)) return {};
  uint32_t number = 0;
  const auto [end, error] = std::from_chars(host.begin() + kHostPrefix.size(), host.end(), number);
  return error == std::errc() && end == host.end() && number < Node::Members().size() ? Address::Member(number)
                                                                                      : Address();
}

Outcome DescribeSystem(utsname* system) {
  *system = {.sysname = "Linux",
             .nodename = {},
             .release = "6.1.0",
             .version = "Manyways",
             .machine = "unknown",
             .domainname = {}};
  OwnHostName().copy(system->nodename, sizeof system->nodename - 1);
  return 0;
}

Outcome CopyText(const std::string& text, char* result, size_t room) {
  if (text.size() >= room) return -ENAMETOOLONG;
  std::memcpy(result, text.c_str(), text.size() + 1);
  return 0;
}

// The result is one block, as the C library's freeaddrinfo() expects.
int Resolve(Process& process, const char* host, std::string_view service, const addrinfo& hints, addrinfo** result) {
  sockaddr_in address{.sin_family = AF_INET, .sin_port = 0, .sin_addr = {}, .sin_zero = {}};
  if (hints.ai_family != AF_UNSPEC && hints.ai_family != AF_INET) return EAI_ADDRFAMILY;
  if (host == nullptr || host == std::string_view("localhost")) {
    address.sin_addr.s_addr =
        htonl(host == nullptr && (hints.ai_flags & AI_PASSIVE) != 0 ? INADDR_ANY : INADDR_LOOPBACK);
  } else if (const Address member = MemberNamed(host)) {
    address.sin_addr.s_addr = htonl(ForeignNode::IpOf(member));
  } else if (inet_pton(AF_INET, host, &address.sin_addr) != 1) {
    if ((hints.ai_flags & AI_NUMERICHOST) != 0 || std::strchr(host, ':') != nullptr) return EAI_NONAME;
    RefuseToBlock(fmt::format("give an IP address instead of \"{}\"", host));
  }
  uint16_t port = 0;
  const auto [end, error] = std::from_chars(service.begin(), service.end(), port);
  if (error != std::errc() || end != service.end()) return EAI_SERVICE;
  address.sin_port = htons(port);

  struct Answer {
    addrinfo info;
    sockaddr_in address;
  };
  auto* const answer = static_cast<Answer*>(process.heap.AllocateZeros(sizeof(Answer)));
  if (answer == nullptr) return EAI_MEMORY;
  answer->address = address;
  answer->info.ai_family = AF_INET;
  answer->info.ai_socktype = hints.ai_socktype != 0 ? hints.ai_socktype : SOCK_STREAM;
  answer->info.ai_protocol = hints.ai_protocol;
  answer->info.ai_addrlen = sizeof address;
  answer->info.ai_addr = reinterpret_cast<sockaddr*>(&answer->address);
  *result = &answer->info;
  return 0;
}

}  // namespace

MANYWAYS_HOOK(int, getaddrinfo, (const char* host, const char* service, const addrinfo* hints, addrinfo** result),
              (host, service, hints, result),
              Resolve(process, host, service != nullptr ? service : "0", hints != nullptr ? *hints : addrinfo{},
                      result))
MANYWAYS_HOOK(int, getnameinfo,
              (const void* address, socklen_t size, char* host, socklen_t host_room, char* service,
               socklen_t service_room, int flags),
              (address, size, host, host_room, service, service_room, flags),
              real.get()(address, size, host, host_room, service, service_room,
                         flags | NI_NUMERICHOST | NI_NUMERICSERV))
MANYWAYS_SYSTEM_HOOK(int, gethostname, (char* name, size_t room), (name, room), CopyText(OwnHostName(), name, room))
MANYWAYS_SYSTEM_HOOK(int, uname, (utsname * system), (system), DescribeSystem(system))

}  // namespace manyways::internal::foreign
