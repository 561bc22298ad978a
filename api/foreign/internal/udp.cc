#include "api/foreign/internal/udp.h"

#include <netinet/in.h>

#include <algorithm>
#include <deque>
#include <string>

#include "api/foreign/foreign_node.h"
#include "api/foreign/internal/unsupported.h"

namespace manyways::internal::foreign {
namespace {

constexpr size_t kMostQueuedBytes = 1 << 20;
constexpr size_t kBytesBesideADatagram = 64;  // So that the queue is bounded for empty ones too.
constexpr size_t kMostRememberedOutsiders = 16'384;

}  // namespace

class UdpSocket final : public Socket {
 public:
  explicit UdpSocket(UdpPorts& ports) : ports_(ports) {}

  int type() const override { return SOCK_DGRAM; }

  Outcome Bind(uint16_t wanted) override {
    const Outcome outcome = TakePort(ports_.sockets_, wanted, *this);
    if (outcome == 0) ports_.ports_by_age_.push_back(port);
    return outcome;
  }

  Outcome Connect(const SocketAddress& to) override {
    peer = to;
    return port == 0 ? Bind(0) : 0;
  }

  Outcome Send(std::string_view bytes, const std::optional<SocketAddress>& to) override {
    if (!to && !peer) return -EDESTADDRREQ;
    if (port == 0) Bind(0);
    return ports_.Send(port, to ? *to : *peer, bytes);
  }

  Outcome Receive(std::span<char> buffer, bool peeks, SocketAddress& from) override {
    if (queue_.empty()) return -EAGAIN;
    const size_t size = UnreadBytes();
    from = queue_.front().from;
    queue_.front().bytes.copy(buffer.data(), buffer.size());
    if (!peeks) {
      queued_bytes_ -= size + kBytesBesideADatagram;
      queue_.pop_front();
    }
    return static_cast<Outcome>(size);
  }

  void Close() override {
    ports_.sockets_.erase(port);
    std::erase(ports_.ports_by_age_, port);
  }

  int Events() override { return queue_.empty() ? POLLOUT : POLLIN | POLLOUT; }
  size_t UnreadBytes() override { return queue_.empty() ? 0 : queue_.front().bytes.size(); }

  bool Enqueue(const SocketAddress& from, std::string_view bytes) {
    if ((peer && from != *peer) || queued_bytes_ >= kMostQueuedBytes) return false;
    queued_bytes_ += bytes.size() + kBytesBesideADatagram;
    queue_.push_back({from, std::string(bytes)});
    return true;
  }

 private:
  struct Queued {
    SocketAddress from;
    std::string bytes;
  };

  UdpPorts& ports_;
  std::deque<Queued> queue_;
  size_t queued_bytes_ = 0;
};

std::shared_ptr<Socket> UdpPorts::Open() { return std::make_shared<UdpSocket>(*this); }

Outcome UdpPorts::Send(uint16_t from, const SocketAddress& to, std::string_view bytes) {
  if (to.ip == INADDR_BROADCAST || IN_MULTICAST(to.ip))
    throw Unsupported{"but broadcast and multicast are not supported"};
  if (bytes.size() > Fragments::kLargestDatagram) return -EMSGSIZE;
  if (const Address member = ForeignNode::MemberAt(to.ip)) {
    for (std::string& fragment : fragments_.Cut({from, to.port, std::string(bytes)})) {
      Node::Send(member, ForeignDatagram{{std::move(fragment)}});
    }
    return std::ssize(bytes);
  }

  // The address may have come from a peer, so neither of these may end the run.
  const Endpoint endpoint = Endpoint::Ipv4(to.ip, to.port);
  const Address outsider = Node::AddressOf(endpoint);
  if (outsider.is_member()) {
    Node::Log(Severity::kWarning) << "foreign code cannot send to " << endpoint << "; it reaches " << outsider
                                  << " at ForeignNode::IpOf()";
    return -ENETUNREACH;
  }
  if (bytes.size() > kMaxDatagramBytes) {
    Node::Log(Severity::kWarning) << "foreign code cannot send " << bytes.size() << " bytes to " << endpoint
                                  << ", which is no member; lower its MTU to " << kMaxDatagramBytes;
    return -EMSGSIZE;
  }
  if (last_port_to_.size() >= kMostRememberedOutsiders) last_port_to_.clear();
  last_port_to_[outsider] = from;
  Node::Send(outsider, ForeignDatagram{{std::string(bytes)}});
  return std::ssize(bytes);
}

bool UdpPorts::Take(Address from, std::string_view bytes) {
  if (from.is_member()) {
    const std::optional<Fragments::Datagram> whole = fragments_.Join(from, bytes);
    return whole && Deliver(whole->to_port, {ForeignNode::IpOf(from), whole->from_port}, whole->bytes);
  }
  if (!from.is_ipv4() || ports_by_age_.empty()) return false;
  const auto last = last_port_to_.find(from);
  const bool is_answer = last != last_port_to_.end() && sockets_.contains(last->second);
  return Deliver(is_answer ? last->second : ports_by_age_.front(), {from.ip(), from.port()}, bytes);
}

bool UdpPorts::Deliver(uint16_t port, const SocketAddress& from, std::string_view bytes) {
  const auto socket = sockets_.find(port);
  return socket != sockets_.end() && socket->second->Enqueue(from, bytes);
}

}  // namespace manyways::internal::foreign
