#pragma once

#include <sys/socket.h>

#include <compare>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "api/foreign/internal/descriptors.h"
#include "api/node.h"

namespace manyways::internal::foreign {

// An IPv4 address and a port as foreign code sees them, in host byte order. A member's is its ForeignNode::IpOf().
struct SocketAddress {
  friend auto operator<=>(const SocketAddress&, const SocketAddress&) = default;

  uint32_t ip = 0;
  uint16_t port = 0;
};

// The functions are those of the C library with the same names.
class Socket : public OpenFile {
 public:
  virtual int type() const = 0;
  virtual bool is_connected() const { return peer.has_value(); }
  // A port of zero stands for any free one.
  virtual Outcome Bind(uint16_t port) = 0;
  virtual Outcome Connect(const SocketAddress& to) = 0;
  virtual Outcome Listen() { return -EOPNOTSUPP; }
  virtual Outcome Accept(std::shared_ptr<Socket>& /*accepted*/) { return -EOPNOTSUPP; }
  virtual Outcome Shutdown(int /*how*/) { return peer ? 0 : -ENOTCONN; }
  virtual Outcome Send(std::string_view bytes, const std::optional<SocketAddress>& to) = 0;
  // For a datagram, returns its whole size, which may be more than `buffer` has room for.
  virtual Outcome Receive(std::span<char> buffer, bool peeks, SocketAddress& from) = 0;

  Outcome Write(std::string_view bytes) final { return Send(bytes, std::nullopt); }
  Outcome Read(std::span<char> buffer) final {
    SocketAddress from;
    return std::min<Outcome>(Receive(buffer, /*peeks=*/false, from), std::ssize(buffer));
  }
  void Describe(struct stat& status) const final { status.st_mode = S_IFSOCK | 0777; }

  uint16_t port = 0;  // Zero until it is bound.
  std::optional<SocketAddress> peer;
  int error = 0;                                       // What SO_ERROR has yet to report.
  std::map<std::pair<int, int>, std::string> options;  // By level and name.
};

// Enters `socket` under `port` or, if that is zero, under a port that is drawn as Linux draws one.
template <typename Kind>
Outcome TakePort(std::map<uint16_t, Kind*>& taken, uint16_t port, Kind& socket) {
  if (socket.port != 0) return -EINVAL;
  if (taken.contains(port)) return -EADDRINUSE;
  while (port == 0 || taken.contains(port)) port = static_cast<uint16_t>(Node::Random().Between(32'768, 60'999));
  taken[socket.port = port] = &socket;
  return 0;
}

}  // namespace manyways::internal::foreign
