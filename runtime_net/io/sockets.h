#pragma once

// Creates the sockets that a driver then works with, so that all drivers have the same options and the same errors. All
// sockets are non-blocking. Every function that creates one throws std::system_error on failure.

#include <netinet/in.h>
#include <sys/socket.h>

#include <cstdint>
#include <optional>
#include <string>

#include "api/address.h"
#include "api/time.h"
#include "base/descriptor.h"

namespace manyways {

// An Endpoint as system calls take it.
class SocketAddress {
 public:
  explicit SocketAddress(const Endpoint& endpoint);

  const sockaddr* get() const { return &storage_.any; }
  socklen_t size() const { return get()->sa_family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6); }

 private:
  union Storage {
    sockaddr any;
    sockaddr_in ipv4;
    sockaddr_in6 ipv6{};
  };

  Storage storage_;
};

Endpoint ToEndpoint(const sockaddr* address);
// Parses a numeric IPv4 or IPv6 address. The result's port is zero.
std::optional<Endpoint> ParseIp(const std::string& text);
bool IsLoopback(const Endpoint& endpoint);
// Whether the address is 0.0.0.0 or ::, at which a socket takes traffic for all of the machine's addresses.
bool IsWildcard(const Endpoint& endpoint);
// Reaching a link-local address requires an interface name, which an Endpoint does not have.
bool IsLinkLocal(const Endpoint& endpoint);
// Returns the address from which this machine would send to `to`, or nothing if it has no route. It sends nothing.
std::optional<Endpoint> SourceAddressFor(const Endpoint& to);

// A member's two sockets, which have one port number.
struct MemberSockets {
  Descriptor datagrams;
  Descriptor listener;
  Endpoint endpoint;
};
// Opens both sockets at `local`. If its port is zero, picks a port that is free for both UDP and TCP.
MemberSockets OpenMemberSockets(const Endpoint& local);

Descriptor OpenListener(const Endpoint& local);
// A TCP socket that will connect from the address of `local`, at any port.
Descriptor OpenDialer(const Endpoint& local);
Endpoint LocalEndpoint(const Descriptor& socket);

// Configures a TCP socket, or the sockets that a listener accepts, to send without delay. The connection fails once the
// peer has acknowledged no pending data, or has answered no keep-alive probe, for `timeout`.
void TuneForMessages(const Descriptor& socket, Duration timeout);

// Configures a TCP socket, or the sockets that a listener accepts, to send without delay.
void SendWithoutDelay(const Descriptor& socket);
// These two ignore a connection that has failed. The first sends TCP's FIN, and the second makes closing send a reset.
void ShutDownWriting(int socket);
void ResetAtClose(int socket);

// How many file descriptors the process may have open.
uint64_t DescriptorLimit();
// Raises that limit as far as is allowed. The usual soft limit of 1,024 exists only for programs that use select().
void RaiseDescriptorLimit();

}  // namespace manyways
