// Who calls whom, and what the packets hold.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "api/manyways.h"
#include "examples/enet/enet.pb.h"

namespace enet {

using manyways::Address;

// Returns those whom `node` calls. The null address stands for the ordinary program at `server_port`.
inline std::vector<Address> CalleesOf(Address node) {
  const Settings& settings = manyways::Environment::Params<Settings>();
  const manyways::MemberRange members = manyways::Environment::Members();
  std::vector<Address> callees;
  for (size_t step = 1; step <= settings.peers() && step < members.size(); ++step) {
    callees.push_back(members[(node.member() + step) % members.size()]);
  }
  if (settings.server_port() != 0) callees.emplace_back();
  return callees;
}

// The first bytes of a packet. The rest follows from them, so a receiver can check a packet without asking its sender.
struct Label {
  uint32_t connection = 0;  // ENet's id for it, which both ends know.
  uint32_t number = 0;      // Counts from 0 in each connection. The channels take turns.
  uint32_t bytes = 0;       // The size of the whole packet.
};

// Returns the packet that has this label. Requires that `label.bytes` is at least the size of a label.
inline std::string PacketWith(const Label& label) {
  std::string packet(label.bytes, '\0');
  std::memcpy(packet.data(), &label, sizeof label);
  const uint64_t key = manyways::Hash(label.connection, label.number);
  for (size_t i = sizeof label; i < packet.size(); ++i) packet[i] = static_cast<char>(manyways::Hash(key, i));
  return packet;
}

// Returns the label of a packet, which may be damaged or too short to have one.
inline Label LabelOf(std::string_view packet) {
  Label label;
  std::copy_n(packet.begin(), std::min(packet.size(), sizeof label), reinterpret_cast<char*>(&label));
  return label;
}

// Returns whether the packet is exactly the one that its label describes.
inline bool IsIntact(std::string_view packet) {
  const Label label = LabelOf(packet);
  return packet.size() >= sizeof label && packet.size() == label.bytes && packet == PacketWith(label);
}

}  // namespace enet
