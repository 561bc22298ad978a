// The calls of UDP and TCP sockets. A node is a host that has IPv4 alone.

#include <fmt/format.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <cstring>

#include "api/foreign/foreign_node.h"
#include "api/foreign/libc/hook.h"
#include "api/foreign/libc/transfer.h"

namespace manyways::internal::foreign {
namespace {

std::optional<SocketAddress> ParseAddress(const void* address, socklen_t size) {
  sockaddr_in internet{};
  if (address == nullptr || size < sizeof internet) return std::nullopt;
  std::memcpy(&internet, address, sizeof internet);
  if (internet.sin_family != AF_INET) return std::nullopt;
  return SocketAddress{ntohl(internet.sin_addr.s_addr), ntohs(internet.sin_port)};
}

Outcome StoreAddress(const SocketAddress& address, void* result, socklen_t* size) {
  if (result == nullptr) return 0;
  const sockaddr_in internet{
      .sin_family = AF_INET, .sin_port = htons(address.port), .sin_addr = {htonl(address.ip)}, .sin_zero = {}};
  std::memcpy(result, &internet, std::min<size_t>(*size, sizeof internet));
  *size = sizeof internet;
  return 0;
}

Outcome AddSocket(Process& process, const std::shared_ptr<Socket>& socket, int flags) {
  socket->flags = O_RDWR | ((flags & SOCK_NONBLOCK) != 0 ? O_NONBLOCK : 0);
  const Outcome descriptor = process.descriptors.Add(socket);
  if (descriptor < 0) socket->Close();
  return descriptor;
}

Outcome OpenSocket(Process& process, int family, int type, int protocol) {
  if (family == AF_INET6) return -EAFNOSUPPORT;
  const int kind = type & ~(SOCK_NONBLOCK | SOCK_CLOEXEC);
  const bool is_udp = kind == SOCK_DGRAM && (protocol == 0 || protocol == IPPROTO_UDP);
  const bool is_tcp = kind == SOCK_STREAM && (protocol == 0 || protocol == IPPROTO_TCP);
  if (family != AF_INET || (!is_udp && !is_tcp)) throw Unsupported{"but only UDP and TCP sockets are supported"};
  return AddSocket(process, is_udp ? process.udp.Open() : process.tcp.Open(), type);
}

template <typename Use>
Outcome WithAddress(Process& process, int descriptor, const void* address, socklen_t size, Use use) {
  return WithFile<Socket>(process, descriptor, [&](Socket& socket) {
    const std::optional<SocketAddress> parsed = ParseAddress(address, size);
    return parsed ? WithoutBlocking(process, socket, use(socket, *parsed)) : -EAFNOSUPPORT;
  });
}

Outcome AcceptOne(Process& process, int descriptor, void* address, socklen_t* size, int flags) {
  return WithFile<Socket>(process, descriptor, [&](Socket& listener) {
    std::shared_ptr<Socket> accepted;
    if (const Outcome outcome = WithoutBlocking(process, listener, listener.Accept(accepted)); outcome < 0)
      return outcome;
    StoreAddress(*accepted->peer, address, size);
    return AddSocket(process, accepted, flags);
  });
}

void RequireFlags(int flags, int supported) {
  const int others = flags & ~(supported | MSG_DONTWAIT | MSG_NOSIGNAL);
  if (others != 0) throw Unsupported{fmt::format("but its flags {:#x} are not supported", others)};
}

Outcome SendMessage(Process& process, int descriptor, const msghdr& message, int flags) {
  return WithFile<Socket>(process, descriptor, [&](Socket& socket) -> Outcome {
    RequireFlags(flags, MSG_CONFIRM | (socket.type() == SOCK_STREAM ? MSG_MORE : 0));
    if (message.msg_controllen > 0) throw Unsupported{"but control messages are not supported"};
    const std::optional<SocketAddress> to = ParseAddress(message.msg_name, message.msg_namelen);
    if (message.msg_name != nullptr && message.msg_namelen > 0 && !to) return -EAFNOSUPPORT;
    return WithoutBlocking(process, socket, socket.Send(Gather({message.msg_iov, message.msg_iovlen}), to), flags);
  });
}

Outcome SendBytes(Process& process, int descriptor, void* bytes, size_t size, int flags, void* to, socklen_t to_size) {
  iovec part{bytes, size};
  return SendMessage(process, descriptor, {to, to_size, &part, 1, nullptr, 0, 0}, flags);
}

Outcome ReceiveMessage(Process& process, int descriptor, msghdr& message, int flags) {
  return WithFile<Socket>(process, descriptor, [&](Socket& socket) {
    RequireFlags(flags, MSG_PEEK | MSG_WAITALL | MSG_CMSG_CLOEXEC | (socket.type() == SOCK_DGRAM ? MSG_TRUNC : 0));
    return Scatter({message.msg_iov, message.msg_iovlen}, [&](std::span<char> buffer) {
      SocketAddress from;
      const Outcome size =
          WithoutBlocking(process, socket, socket.Receive(buffer, (flags & MSG_PEEK) != 0, from), flags);
      if (size < 0) return size;
      const bool wants_more = (flags & MSG_WAITALL) != 0 && socket.type() == SOCK_STREAM && size < std::ssize(buffer);
      if (wants_more && (socket.Events() & POLLRDHUP) == 0) WithoutBlocking(process, socket, -EAGAIN, flags);
      StoreAddress(from, message.msg_name, &message.msg_namelen);
      message.msg_controllen = 0;
      message.msg_flags = size > std::ssize(buffer) ? MSG_TRUNC : 0;
      return (flags & MSG_TRUNC) != 0 ? size : std::min<Outcome>(size, std::ssize(buffer));
    });
  });
}

Outcome ReceiveBytes(Process& process, int descriptor, void* buffer, size_t size, int flags, void* from,
                     socklen_t* from_size) {
  iovec part{buffer, size};
  msghdr message{from, from != nullptr ? *from_size : 0, &part, 1, nullptr, 0, 0};
  const Outcome outcome = ReceiveMessage(process, descriptor, message, flags);
  if (from != nullptr) *from_size = message.msg_namelen;
  return outcome;
}

// Returns how many messages `transfer` has taken before it failed or, if none, the failure.
template <typename Transfer>
Outcome EachMessage(mmsghdr* messages, unsigned count, int flags, Transfer transfer) {
  for (unsigned done = 0; done < count; ++done) {
    const Outcome size = transfer(messages[done].msg_hdr, (flags & ~MSG_WAITFORONE) | (done > 0 ? MSG_DONTWAIT : 0));
    if (size < 0) return done > 0 ? done : size;
    messages[done].msg_len = size;
  }
  return count;
}

}  // namespace

MANYWAYS_SYSTEM_HOOK(int, socket, (int family, int type, int protocol), (family, type, protocol),
                     OpenSocket(process, family, type, protocol))
MANYWAYS_SYSTEM_HOOK(int, bind, (int fd, const void* address, socklen_t size), (fd, address, size),
                     WithAddress(process, fd, address, size,
                                 [](Socket& socket, SocketAddress own) { return socket.Bind(own.port); }))
MANYWAYS_SYSTEM_HOOK(int, connect, (int fd, const void* address, socklen_t size), (fd, address, size),
                     WithAddress(process, fd, address, size,
                                 [](Socket& socket, SocketAddress to) { return socket.Connect(to); }))
MANYWAYS_SYSTEM_HOOK(int, listen, (int fd, int backlog), (fd, backlog),
                     WithFile<Socket>(process, fd, [](Socket& socket) { return socket.Listen(); }))
MANYWAYS_SYSTEM_HOOK(int, accept, (int fd, void* address, socklen_t* size), (fd, address, size),
                     AcceptOne(process, fd, address, size, 0))
MANYWAYS_SYSTEM_HOOK(int, accept4, (int fd, void* address, socklen_t* size, int flags), (fd, address, size, flags),
                     AcceptOne(process, fd, address, size, flags))
MANYWAYS_SYSTEM_HOOK(int, shutdown, (int fd, int how), (fd, how),
                     WithFile<Socket>(process, fd, [&](Socket& socket) { return socket.Shutdown(how); }))

MANYWAYS_SYSTEM_HOOK(int, getsockname, (int fd, void* address, socklen_t* size), (fd, address, size),
                     WithFile<Socket>(process, fd, [&](const Socket& socket) {
                       return StoreAddress({ForeignNode::IpOf(Node::Self()), socket.port}, address, size);
                     }))
MANYWAYS_SYSTEM_HOOK(int, getpeername, (int fd, void* address, socklen_t* size), (fd, address, size),
                     WithFile<Socket>(process, fd, [&](const Socket& socket) {
                       return socket.is_connected() ? StoreAddress(*socket.peer, address, size) : -ENOTCONN;
                     }))

MANYWAYS_SYSTEM_HOOK(ssize_t, send, (int fd, void* bytes, size_t size, int flags), (fd, bytes, size, flags),
                     SendBytes(process, fd, bytes, size, flags, nullptr, 0))
MANYWAYS_SYSTEM_HOOK(ssize_t, sendto, (int fd, void* bytes, size_t size, int flags, void* to, socklen_t to_size),
                     (fd, bytes, size, flags, to, to_size), SendBytes(process, fd, bytes, size, flags, to, to_size))
MANYWAYS_SYSTEM_HOOK(ssize_t, sendmsg, (int fd, const msghdr* message, int flags), (fd, message, flags),
                     SendMessage(process, fd, *message, flags))
MANYWAYS_SYSTEM_HOOK(int, sendmmsg, (int fd, mmsghdr* messages, unsigned count, int flags),
                     (fd, messages, count, flags),
                     EachMessage(messages, count, flags, [&](const msghdr& message, int own) {
                       return SendMessage(process, fd, message, own);
                     }))

MANYWAYS_SYSTEM_HOOK(ssize_t, recv, (int fd, void* buffer, size_t size, int flags), (fd, buffer, size, flags),
                     ReceiveBytes(process, fd, buffer, size, flags, nullptr, nullptr))
MANYWAYS_SYSTEM_HOOK(ssize_t, __recv_chk, (int fd, void* buffer, size_t size, size_t room, int flags),
                     (fd, buffer, size, room, flags),
                     ReceiveBytes(process, fd, buffer, Within(room, size), flags, nullptr, nullptr))
MANYWAYS_SYSTEM_HOOK(ssize_t, recvfrom,
                     (int fd, void* buffer, size_t size, int flags, void* from, socklen_t* from_size),
                     (fd, buffer, size, flags, from, from_size),
                     ReceiveBytes(process, fd, buffer, size, flags, from, from_size))
MANYWAYS_SYSTEM_HOOK(ssize_t, __recvfrom_chk,
                     (int fd, void* buffer, size_t size, size_t room, int flags, void* from, socklen_t* from_size),
                     (fd, buffer, size, room, flags, from, from_size),
                     ReceiveBytes(process, fd, buffer, Within(room, size), flags, from, from_size))
MANYWAYS_SYSTEM_HOOK(ssize_t, recvmsg, (int fd, msghdr* message, int flags), (fd, message, flags),
                     ReceiveMessage(process, fd, *message, flags))
MANYWAYS_SYSTEM_HOOK(int, recvmmsg, (int fd, mmsghdr* messages, unsigned count, int flags, timespec* limit),
                     (fd, messages, count, flags, limit),
                     EachMessage(messages, count, flags,
                                 [&](msghdr& message, int own) { return ReceiveMessage(process, fd, message, own); }))

}  // namespace manyways::internal::foreign
