// Runs ENet, a library for reliable packets over UDP, as the system has it installed. ENet opens its own socket and
// reads the clock itself.
//
// Each node is an ENet host that calls a few others. In a call, it connects, sends numbered packets, waits until the
// callee has echoed them all, and hangs up. Then it calls again, as it does when a connection fails.

#include <arpa/inet.h>
#include <enet/enet.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "api/foreign/foreign_node.h"
#include "api/manyways.h"
#include "examples/enet/enet.pb.h"
#include "examples/enet/properties.h"
#include "examples/enet/workload.h"

namespace enet {
namespace {

// Every node binds this port, at an address of its own.
constexpr uint16_t kPort = 7000;
// ENet's default is 1,400 bytes, but a datagram between a node and an ordinary program may have only 1,300.
constexpr uint32_t kMtu = 1200;

const manyways::Counter kLives("lives");
const manyways::Counter kCompleted("calls_completed");
const manyways::Counter kBroken("calls_broken");
const manyways::Histogram<> kEchoBytes("echo_bytes");

class Host : public manyways::ForeignNode {
 public:
  // There is no destructor to match this: a crash frees the node's heap and closes its sockets.
  void OnStart() override {
    kLives.Add();
    for (const Address callee : CalleesOf(Self())) calls_.push_back({.callee = callee});

    // Connections that a crashed peer has left behind keep their slots until they time out.
    const size_t slots = 8 * (calls_.size() + 1);
    const ENetAddress address{ENET_HOST_ANY, kPort};
    if (enet_initialize() == 0) host_ = enet_host_create(&address, slots, settings().channels(), 0, 0);
    if (host_ == nullptr) throw std::runtime_error("ENet cannot create a host");
    // Only a checksum ties a datagram to its connection. scenarios/restarted_caller.txtpb shows what happens without.
    if (settings().checksums()) host_->checksum = enet_crc32;
    host_->mtu = kMtu;
    for (ENetPeer& peer : peers()) peer.mtu = kMtu;

    Every(manyways::ToDuration(settings().period()), [this] {
      for (Call& call : calls_) Advance(call);
      // Each new connection waits up to 30 s for a silent peer, even one that is half open and has had no event yet.
      for (ENetPeer& peer : peers()) enet_peer_timeout(&peer, 0, 1000, 2000);
      Service();
    });
  }

  void OnSocketsReady() override { Service(); }

  std::string DescribeState() const override {
    std::ostringstream text;
    text << "ENet has sent " << host_->totalSentPackets << " datagrams, and received " << host_->totalReceivedPackets;
    for (const ENetPeer& peer : peers()) {
      if (peer.state == ENET_PEER_STATE_DISCONNECTED) continue;
      text << "\nslot " << peer.incomingPeerID << ": connection " << peer.connectID << " with " << NameOf(peer.address);
      if (peer.state != ENET_PEER_STATE_CONNECTED) text << " (opening or closing)";
      text << ", round trip " << peer.roundTripTime << " ms, " << peer.reliableDataInTransit << " bytes in transit";
      const auto call = std::ranges::find(calls_, &peer, &Call::peer);
      if (call != calls_.end()) text << ", " << call->echoed << " of " << call->sent << " packets echoed";
    }
    return text.str();
  }

 private:
  struct Call {
    Address callee;
    ENetPeer* peer = nullptr;  // Null between two calls.
    uint32_t sent = 0;
    uint32_t echoed = 0;
  };

  static const Settings& settings() { return Params<Settings>(); }
  std::span<ENetPeer> peers() const { return {host_->peers, host_->peerCount}; }

  static ENetAddress AddressFor(Address callee) {
    if (callee) return {htonl(IpOf(callee)), kPort};
    return {inet_addr(settings().server_ip().c_str()), static_cast<uint16_t>(settings().server_port())};
  }

  static std::string NameOf(const ENetAddress& address) {
    if (const Address member = MemberAt(ntohl(address.host))) return ToString(member);
    return ToString(manyways::Endpoint::Ipv4(ntohl(address.host), address.port));
  }

  // Connects, or sends the call's next packet.
  void Advance(Call& call) {
    if (call.peer == nullptr) {
      const ENetAddress address = AddressFor(call.callee);
      call = {.callee = call.callee, .peer = enet_host_connect(host_, &address, settings().channels(), 0)};
    } else if (call.peer->state == ENET_PEER_STATE_CONNECTED && call.sent < settings().packets()) {
      const uint32_t most = Random().Chance(0.1) ? settings().most_bytes() : std::min(settings().most_bytes(), 200U);
      const auto bytes = static_cast<uint32_t>(Random().Between(uint32_t{sizeof(Label)}, most));
      SendPacket(call.peer, call.sent % settings().channels(), PacketWith({call.peer->connectID, call.sent, bytes}));
      ++call.sent;
    }
  }

  static void SendPacket(ENetPeer* peer, uint8_t channel, std::string_view bytes) {
    const uint32_t flags = settings().unsequenced() ? ENET_PACKET_FLAG_UNSEQUENCED : ENET_PACKET_FLAG_RELIABLE;
    ENetPacket* packet = enet_packet_create(bytes.data(), bytes.size(), flags);
    if (enet_peer_send(peer, channel, packet) != 0) enet_packet_destroy(packet);
  }

  // Lets ENet send, receive and retransmit. The time-out must be zero, because a handler may not block.
  void Service() {
    for (ENetEvent event; enet_host_service(host_, &event, 0) > 0;) {
      const auto found = std::ranges::find(calls_, event.peer, &Call::peer);
      Call* call = found == calls_.end() ? nullptr : &*found;  // Null if the other end has made the call.
      if (event.type == ENET_EVENT_TYPE_CONNECT) {
        Publish(Connected{event.peer->incomingPeerID, event.peer->connectID});
      } else if (event.type == ENET_EVENT_TYPE_RECEIVE) {
        OnPacket(call, event.peer, event.channelID,
                 {reinterpret_cast<const char*>(event.packet->data), event.packet->dataLength});
        enet_packet_destroy(event.packet);
      } else if (event.type == ENET_EVENT_TYPE_DISCONNECT && call != nullptr) {
        if (call->echoed < settings().packets()) kBroken.Add();
        call->peer = nullptr;
      }
    }
  }

  static void OnPacket(Call* call, ENetPeer* peer, uint8_t channel, std::string_view packet) {
    if (call == nullptr && !MemberAt(ntohl(peer->address.host))) {
      // An ordinary program may send what it likes, so there is nothing to check.
      Log() << "echoing " << packet.size() << " bytes to " << NameOf(peer->address);
    } else {
      Publish(Received{peer->incomingPeerID, channel, IsIntact(packet), LabelOf(packet)});
    }
    if (call == nullptr) return SendPacket(peer, channel, packet);

    kEchoBytes.Record(packet.size());
    if (++call->echoed < settings().packets()) return;
    kCompleted.Add();
    Publish(Completed{call->callee, peer->incomingPeerID});
    enet_peer_disconnect(peer, 0);
  }

  ENetHost* host_ = nullptr;
  std::vector<Call> calls_;
};

void CheckSettings(const Settings& settings) {
  if (in_addr ip{}; inet_pton(AF_INET, settings.server_ip().c_str(), &ip) != 1) {
    throw manyways::BadParam("server_ip", "must be an IPv4 address, such as 127.0.0.1");
  }
}

}  // namespace
}  // namespace enet

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("enet")
      .SetParams<enet::Settings, enet::CheckSettings>()
      .SetCodec<BareDatagrams>()
      .AddRole<enet::Host>("host")
      .Always<enet::OnceAndInOrder>("once_and_in_order")
      .Eventually<enet::CallsComplete>("calls_complete");
}
