// An ordinary ENet program, which knows nothing of Manyways. It uses loopback only.
//
//   plain_echo serve PORT           echoes every packet, until it is stopped
//   plain_echo call PORT TEXT...    sends each text as a reliable packet, and prints the echoes

#include <enet/enet.h>

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace {

constexpr size_t kMostPeers = 64;
// A node of Manyways accepts datagrams of up to 1,300 bytes from other programs.
constexpr uint32_t kMtu = 1200;

using Host = std::unique_ptr<ENetHost, decltype(&enet_host_destroy)>;

ENetAddress Loopback(uint16_t port) { return {ENET_HOST_TO_NET_32(INADDR_LOOPBACK), port}; }

Host Open(uint16_t port) {
  const ENetAddress address = Loopback(port);
  Host host(enet_host_create(&address, kMostPeers, 0, 0, 0), enet_host_destroy);
  if (!host) throw std::runtime_error("cannot open port " + std::to_string(port));
  host->checksum = enet_crc32;
  host->mtu = kMtu;
  for (ENetPeer& peer : std::span(host->peers, host->peerCount)) peer.mtu = kMtu;
  return host;
}

// ENet retransmits only when it is called, and gives up on a silent peer with a disconnect event.
ENetEvent AwaitEvent(ENetHost* host) {
  while (true) {
    ENetEvent event;
    const int result = enet_host_service(host, &event, 20);
    if (result < 0) throw std::runtime_error("the socket has failed");
    if (result > 0) return event;
  }
}

[[noreturn]] void Serve(uint16_t port) {
  const Host host = Open(port);
  std::cerr << "serving on port " << port << "\n";
  while (true) {
    const ENetEvent event = AwaitEvent(host.get());
    if (event.type == ENET_EVENT_TYPE_DISCONNECT) std::cerr << "a call has ended\n";
    if (event.type != ENET_EVENT_TYPE_RECEIVE) continue;
    if (enet_peer_send(event.peer, event.channelID, event.packet) != 0) enet_packet_destroy(event.packet);
  }
}

void Call(uint16_t port, std::span<const std::string_view> texts) {
  const Host host = Open(0);
  const ENetAddress address = Loopback(port);
  ENetPeer* peer = enet_host_connect(host.get(), &address, 1, 0);
  if (AwaitEvent(host.get()).type != ENET_EVENT_TYPE_CONNECT) {
    throw std::runtime_error("nothing answers on port " + std::to_string(port));
  }
  for (const std::string_view text : texts) {
    enet_peer_send(peer, 0, enet_packet_create(text.data(), text.size(), ENET_PACKET_FLAG_RELIABLE));
    const ENetEvent event = AwaitEvent(host.get());
    if (event.type != ENET_EVENT_TYPE_RECEIVE) throw std::runtime_error("the connection has broken");
    std::cout << std::string_view(reinterpret_cast<const char*>(event.packet->data), event.packet->dataLength) << "\n";
    enet_packet_destroy(event.packet);
  }
  enet_peer_disconnect_now(peer, 0);
}

// Returns 0 for anything but a port's number.
uint16_t ParsePort(std::string_view text) {
  uint16_t port = 0;
  return std::from_chars(text.begin(), text.end(), port).ptr == text.end() ? port : 0;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string_view> words(argv + 1, argv + argc);
  const uint16_t port = words.size() >= 2 ? ParsePort(words[1]) : 0;
  if (port == 0 || !(words[0] == "call" || (words[0] == "serve" && words.size() == 2))) {
    std::cerr << "usage: plain_echo serve PORT\n       plain_echo call PORT TEXT...\n";
    return 2;
  }
  try {
    if (enet_initialize() != 0) throw std::runtime_error("cannot initialise ENet");
    if (words[0] == "serve") Serve(port);
    Call(port, std::span(words).subspan(2));
  } catch (const std::runtime_error& error) {
    std::cerr << "plain_echo: " << error.what() << "\n";
    return 1;
  }
}
