#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "api/address.h"

namespace manyways {

// What a cluster file says, as one process sees it. No name has been looked up.
struct Cluster {
  struct Host {
    bool listens_elsewhere() const { return listen_ip || listen_port != 0; }

    std::string name = {};
    std::string machine = {};  // The name to look up. Empty if the file gives a numeric address.
    Endpoint ip = {};          // That numeric address, without a port.
    uint16_t port = 0;
    std::optional<Endpoint> listen_ip = std::nullopt;
    uint16_t listen_port = 0;
    std::vector<uint32_t> members = {};  // In ascending order.
    std::string place = {};              // Of its address, as in "cluster.txtpb:2: hosts[1].address".
  };
  // The members that a file may name.
  struct Size {
    uint32_t members;  // The scenario's.
    bool can_grow = true;
  };

  // Returns a cluster with all members in this process, on loopback. The port is zero, so that the system picks them.
  static Cluster Alone(uint32_t members);
  // Parses a cluster file for the process named `host`. Throws InputError.
  static Cluster Parse(std::string_view text, std::string_view file, std::string_view host, Size size);
  // Parses a later version of the file for the same process, which listens at `listening`. It also refuses the changes
  // that would need other sockets.
  Cluster ParseAgain(std::string_view text, std::string_view file, const Endpoint& listening) const;

  const Host& own() const { return hosts[own_index]; }
  const std::vector<uint32_t>& own_members() const { return own().members; }
  bool IsWhole() const { return own_members().size() == members; }

  std::vector<Host> hosts;
  size_t own_index = 0;
  uint32_t members = 0;  // The scenario's, or more if the file lists a higher number. Some may have no host.
  Size size = {};
};

}  // namespace manyways
