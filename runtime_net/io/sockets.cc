#include "runtime_net/io/sockets.h"

#include <arpa/inet.h>
#include <linux/tcp.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <utility>

namespace manyways {
namespace {

// One thread serves all nodes, so a socket must hold a burst while others have their turn. The system may grant less.
constexpr int kDatagramBufferBytes = 1 << 20;
constexpr int kMaxTriesForAPort = 1000;
constexpr int kLongestProbeSeconds = 3600;

void Set(const Descriptor& socket, int level, int option, int value) {
  Checked(setsockopt(socket.get(), level, option, &value, sizeof value));
}

Descriptor Open(const Endpoint& local, int type) {
  return Descriptor(socket(local.is_ipv4() ? AF_INET : AF_INET6, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
}

void Bind(const Descriptor& socket, const Endpoint& local) {
  const SocketAddress address(local);
  Checked(bind(socket.get(), address.get(), address.size()));
}

}  // namespace

SocketAddress::SocketAddress(const Endpoint& endpoint) {
  if (endpoint.is_ipv4()) {
    storage_.ipv4 = {AF_INET, htons(endpoint.port), {htonl(endpoint.ipv4())}, {}};
  } else {
    storage_.ipv6.sin6_family = AF_INET6;
    storage_.ipv6.sin6_port = htons(endpoint.port);
    std::ranges::copy(endpoint.ip, storage_.ipv6.sin6_addr.s6_addr);
  }
}

Endpoint ToEndpoint(const sockaddr* address) {
  if (address->sa_family == AF_INET) {
    sockaddr_in ipv4{};
    std::memcpy(&ipv4, address, sizeof ipv4);
    return Endpoint::Ipv4(ntohl(ipv4.sin_addr.s_addr), ntohs(ipv4.sin_port));
  }
  sockaddr_in6 ipv6{};
  std::memcpy(&ipv6, address, sizeof ipv6);
  return {.ip = std::to_array(ipv6.sin6_addr.s6_addr), .port = ntohs(ipv6.sin6_port)};
}

std::optional<Endpoint> ParseIp(const std::string& text) {
  in_addr ipv4{};
  if (inet_pton(AF_INET, text.c_str(), &ipv4) == 1) return Endpoint::Ipv4(ntohl(ipv4.s_addr), 0);
  Endpoint endpoint;
  if (inet_pton(AF_INET6, text.c_str(), endpoint.ip.data()) == 1) return endpoint;
  return std::nullopt;
}

bool IsLoopback(const Endpoint& endpoint) {
  if (endpoint.is_ipv4()) return endpoint.ipv4() >> 24 == IN_LOOPBACKNET;
  return std::ranges::equal(endpoint.ip, in6addr_loopback.s6_addr);
}

bool IsWildcard(const Endpoint& endpoint) {
  return endpoint.is_ipv4() ? endpoint.ipv4() == INADDR_ANY : endpoint.ip == Endpoint().ip;
}

bool IsLinkLocal(const Endpoint& endpoint) { return endpoint.ip[0] == 0xfe && (endpoint.ip[1] & 0xc0) == 0x80; }

std::optional<Endpoint> SourceAddressFor(const Endpoint& to) {
  try {
    const Descriptor socket = Open(to, SOCK_DGRAM);
    const SocketAddress address(to);
    Checked(connect(socket.get(), address.get(), address.size()));
    return Endpoint{.ip = LocalEndpoint(socket).ip};
  } catch (const std::system_error&) {
    return std::nullopt;
  }
}

MemberSockets OpenMemberSockets(const Endpoint& local) {
  for (int tries = 1;; ++tries) {
    Descriptor datagrams = Open(local, SOCK_DGRAM);
    Set(datagrams, SOL_SOCKET, SO_RCVBUF, kDatagramBufferBytes);
    Bind(datagrams, local);
    const Endpoint endpoint = LocalEndpoint(datagrams);
    try {
      Descriptor listener = OpenListener(endpoint);
      return {std::move(datagrams), std::move(listener), endpoint};
    } catch (const std::system_error& error) {
      if (local.port != 0 || error.code() != std::errc::address_in_use || tries == kMaxTriesForAPort) throw;
    }
  }
}

Descriptor OpenListener(const Endpoint& local) {
  Descriptor socket = Open(local, SOCK_STREAM);
  // Connections of a previous process may linger on the port for a minute.
  Set(socket, SOL_SOCKET, SO_REUSEADDR, 1);
  Bind(socket, local);
  Checked(listen(socket.get(), SOMAXCONN));
  return socket;
}

Descriptor OpenDialer(const Endpoint& local) {
  Descriptor socket = Open(local, SOCK_STREAM);
  // IP_BIND_ADDRESS_NO_PORT lets one local port serve a connection to each peer. SO_REUSEADDR keeps that port from
  // blocking a listener.
  Set(socket, IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, 1);
  Set(socket, SOL_SOCKET, SO_REUSEADDR, 1);
  Bind(socket, {.ip = local.ip});
  return socket;
}

Endpoint LocalEndpoint(const Descriptor& socket) {
  sockaddr_in6 address{};
  socklen_t size = sizeof address;
  Checked(getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size));
  return ToEndpoint(reinterpret_cast<sockaddr*>(&address));
}

void TuneForMessages(const Descriptor& socket, Duration timeout) {
  const auto milliseconds = static_cast<int>(std::chrono::ceil<std::chrono::milliseconds>(timeout).count());
  SendWithoutDelay(socket);
  Set(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, milliseconds);
  // A machine may die after its kernel has acknowledged a message and before its node has read it. Only a keep-alive
  // probe detects that.
  Set(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
  const int idle_seconds = std::clamp(milliseconds / 2000, 1, kLongestProbeSeconds);
  const int pause_seconds = std::clamp(milliseconds / 10000, 1, kLongestProbeSeconds);
  Set(socket, IPPROTO_TCP, TCP_KEEPIDLE, idle_seconds);
  Set(socket, IPPROTO_TCP, TCP_KEEPINTVL, pause_seconds);
  Set(socket, IPPROTO_TCP, TCP_KEEPCNT, std::max((milliseconds / 1000 - idle_seconds) / pause_seconds, 1));
}

void SendWithoutDelay(const Descriptor& socket) { Set(socket, IPPROTO_TCP, TCP_NODELAY, 1); }

void ShutDownWriting(int socket) { shutdown(socket, SHUT_WR); }

void ResetAtClose(int socket) {
  const linger none{.l_onoff = 1, .l_linger = 0};
  setsockopt(socket, SOL_SOCKET, SO_LINGER, &none, sizeof none);
}

uint64_t DescriptorLimit() {
  rlimit limit{};
  Checked(getrlimit(RLIMIT_NOFILE, &limit));
  return limit.rlim_cur;
}

void RaiseDescriptorLimit() {
  rlimit limit{};
  Checked(getrlimit(RLIMIT_NOFILE, &limit));
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace manyways
