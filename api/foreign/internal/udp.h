#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string_view>
#include <vector>

#include "api/address.h"
#include "api/foreign/internal/fragments.h"
#include "api/foreign/internal/socket.h"

namespace manyways::internal::foreign {

class UdpSocket;

// A node's UDP sockets, which share the one port that the node has. A datagram for another member carries the two
// sockets' ports with it. One for an outsider goes as it is, and the node then acts as a NAT does.
class UdpPorts {
 public:
  std::shared_ptr<Socket> Open();
  // Takes a ForeignDatagram, and returns whether a socket has something new to read.
  bool Take(Address from, std::string_view bytes);

 private:
  friend UdpSocket;

  Outcome Send(uint16_t from, const SocketAddress& to, std::string_view bytes);
  bool Deliver(uint16_t port, const SocketAddress& from, std::string_view bytes);

  std::map<uint16_t, UdpSocket*> sockets_;
  std::vector<uint16_t> ports_by_age_;
  std::map<Address, uint16_t> last_port_to_;  // For outsiders.
  Fragments fragments_;
};

}  // namespace manyways::internal::foreign
