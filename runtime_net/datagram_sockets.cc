#include "runtime_net/datagram_sockets.h"

#include <utility>
#include <vector>

namespace manyways {

DatagramSockets::DatagramSockets(const NetSetup& setup, LocalNodes& nodes)
    : setup_(setup),
      nodes_(nodes),
      uses_codec_(setup.uses_codec()),
      queues_(setup.driver, nodes, setup.roster.scenario().config().connections().queue_bytes()),
      agreement_(setup) {
  if (setup.keys == nullptr || setup.cluster.own_members.empty()) return;
  const auto emit = [this](const DatagramGuard::Path& path, std::string_view datagram) {
    queues_.Send(path.socket, path.remote, datagram);
  };
  guard_.emplace(*setup.keys, setup.cluster.host_of[setup.cluster.own_members.front()],
                 DatagramGuard::Listener{emit, [this] { nodes_.NoteDrop(Drop::kLost); }});
}

void DatagramSockets::Add(uint32_t index, Descriptor socket) {
  setup_.driver.Receive(std::move(socket), [this, index](const Endpoint& from, std::string_view datagram) {
    if (!nodes_.BeginTurn()) return;
    if (const auto refusal = Take(index, from, datagram)) nodes_.NoteRefusal("a datagram from", from, *refusal);
    nodes_.EndTurn();
  });
}

void DatagramSockets::GreetHosts() {
  const Cluster& cluster = setup_.cluster;
  if (cluster.own_members.empty()) return;
  std::vector<bool> greeted(cluster.hosts.size());
  greeted[cluster.host_of[cluster.own_members.front()]] = true;
  for (const Address member : setup_.roster.members) {
    if (greeted[cluster.host_of[member.member()]]) continue;
    greeted[cluster.host_of[member.member()]] = true;
    Introduce(0, cluster.endpoints[member.member()], agreement_.introduction());
  }
}

void DatagramSockets::Send(uint32_t index, Address to, const Envelope& envelope, std::string_view message) {
  const Endpoint destination = setup_.roster.EndpointOf(to);
  if (!setup_.CanReach(index, destination)) return nodes_.NoteDrop(Drop::kUnroutable);
  if (!uses_codec_) {
    outgoing_.clear();
    envelope.Serialize(message, outgoing_);
    message = outgoing_;
  }
  if (!guard_) return queues_.Send(index, destination, message);
  guard_->Send(PathTo(index, setup_.roster.AddressOf(destination), destination), message, nodes_.Now());
}

DatagramGuard::Path DatagramSockets::PathTo(uint32_t index, Address address, const Endpoint& endpoint) const {
  const uint64_t peer = address.is_member() ? setup_.cluster.host_of[address.member()] : address.bits();
  return {peer, index, setup_.EndpointAt(index), endpoint};
}

void DatagramSockets::Introduce(uint32_t index, const Endpoint& to, std::string_view introduction) {
  if (!guard_) return queues_.Send(index, to, introduction);
  guard_->Introduce(PathTo(index, setup_.roster.AddressOf(to), to), introduction);
}

std::optional<Refusal> DatagramSockets::Take(uint32_t index, const Endpoint& from, std::string_view datagram) {
  const Address sender = setup_.roster.AddressOf(from);
  if (!sender) return Refusal{Drop::kUnroutable, "is from an IPv6 address outside the cluster"};
  if (guard_) {
    std::optional<std::string_view> opened;
    const auto refusal = guard_->Open(PathTo(index, sender, from), datagram, nodes_.Now(), opened);
    if (!opened) return refusal;
    datagram = *opened;
  }
  if (const Agreement::Heard heard = agreement_.Hear(from, datagram); heard != Agreement::Heard::kSomethingElse) {
    if (heard == Agreement::Heard::kToBeAnswered) Introduce(index, from, agreement_.answer());
    return std::nullopt;
  }
  Envelope envelope;
  if (!uses_codec_) {
    if (const auto refusal = envelope.Parse(datagram, setup_.protocol)) return refusal;
  } else if (datagram.size() > kMaxDatagramBytes) {
    return Refusal{Drop::kMalformed, "is over the size limit"};
  }
  nodes_.DeliverMessage(index, sender, false, envelope, datagram);
  return std::nullopt;
}

}  // namespace manyways
