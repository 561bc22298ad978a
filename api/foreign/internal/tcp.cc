#include "api/foreign/internal/tcp.h"

#include <fcntl.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <utility>

#include "api/fault_point.h"
#include "api/foreign/foreign_node.h"

namespace manyways::internal::foreign {
namespace {

const FaultPoint kShortWrite("foreign_short_write");

// A stream takes a write whole, but a socket takes only what it has room for.
constexpr size_t kLargestWrite = 64 << 10;

int ErrorOf(StreamStatus status) {
  switch (status) {
    case StreamStatus::kRefused:
      return ECONNREFUSED;
    case StreamStatus::kReset:
      return ECONNRESET;
    case StreamStatus::kTimedOut:
      return ETIMEDOUT;
    case StreamStatus::kTooMany:
      return EADDRNOTAVAIL;
    default:
      return 0;
  }
}

// A stream tells only the host that it comes from. That is a member's if the member has this node's port there.
SocketAddress SourceOf(ByteStream accepted) {
  const Endpoint peer = accepted.peer();
  const Address member = Node::AddressOf({peer.ip, Node::EndpointOf(Node::Self()).port});
  if (member.is_member() && member != Node::Self()) return {ForeignNode::IpOf(member), peer.port};
  return {peer.is_ipv4() ? peer.ipv4() : 0, peer.port};
}

}  // namespace

class TcpSocket final : public Socket {
 public:
  explicit TcpSocket(TcpPorts& ports) : ports_(ports) {}

  int type() const override { return SOCK_STREAM; }
  bool is_connected() const override { return state_ == State::kOpen; }
  Outcome Bind(uint16_t wanted) override { return TakePort(ports_.by_port_, wanted, *this); }

  Outcome Listen() override {
    if (state_ != State::kNew) return state_ == State::kListening ? 0 : -EINVAL;
    if (port == 0) Bind(0);
    ByteStream::Listen(port);
    state_ = State::kListening;
    return 0;
  }

  Outcome Accept(std::shared_ptr<Socket>& accepted) override {
    if (state_ != State::kListening) return -EINVAL;
    if (backlog_.empty()) return -EAGAIN;
    accepted = std::move(backlog_.front());
    backlog_.pop_front();
    return 0;
  }

  Outcome Connect(const SocketAddress& to) override {
    if (state_ == State::kFailed) return error != 0 ? -std::exchange(error, 0) : -ECONNABORTED;
    if (state_ != State::kNew) return state_ == State::kConnecting ? -EALREADY : -EISCONN;
    if (port == 0) Bind(0);
    const Address member = ForeignNode::MemberAt(to.ip);
    Attach(ByteStream::Connect(member ? member : Address::Ipv4(to.ip, to.port), to.port), to);
    return -EINPROGRESS;
  }

  Outcome Shutdown(int how) override {
    if (state_ != State::kOpen) return -ENOTCONN;
    has_stopped_reading_ |= how != SHUT_WR;
    if (how != SHUT_RD && !std::exchange(has_stopped_writing_, true)) stream_.CloseForWriting();
    return 0;
  }

  Outcome Send(std::string_view bytes, const std::optional<SocketAddress>& /*to*/) override {
    if (error != 0) return -std::exchange(error, 0);
    if (state_ == State::kConnecting) return -EAGAIN;
    if (state_ != State::kOpen || has_stopped_writing_) return -EPIPE;
    if (bytes.empty()) return 0;
    // A blocking socket takes everything, so its caller need not expect less.
    if ((flags & O_NONBLOCK) != 0) {
      bytes = bytes.substr(0, kLargestWrite);
      if (kShortWrite.Strikes()) bytes = bytes.substr(0, 1 + Node::Random().Below(bytes.size()));
    }
    return stream_.TryWrite(bytes) ? std::ssize(bytes) : -EAGAIN;
  }

  Outcome Receive(std::span<char> buffer, bool peeks, SocketAddress& from) override {
    if (error != 0) return -std::exchange(error, 0);
    if (!peer) return -ENOTCONN;
    from = *peer;
    if (stream_.Peek().empty()) return is_at_end() || buffer.empty() ? 0 : -EAGAIN;
    const size_t size = stream_.Peek().copy(buffer.data(), buffer.size());
    if (!peeks) stream_.Take(size);
    return static_cast<Outcome>(size);
  }

  void Close() override {
    const auto bound = ports_.by_port_.find(port);
    if (bound != ports_.by_port_.end() && bound->second == this) ports_.by_port_.erase(bound);
    if (state_ == State::kListening) ByteStream::StopListening(port);
    for (const std::shared_ptr<TcpSocket>& waiting : backlog_) waiting->Detach(/*resets=*/true);
    // As in Linux, bytes that nobody will read make for a reset, and so does lingering for no time.
    const linger abrupt{.l_onoff = 1, .l_linger = 0};
    const std::string& lingering = options[{SOL_SOCKET, SO_LINGER}];
    const bool is_abrupt = lingering == std::string_view(reinterpret_cast<const char*>(&abrupt), sizeof abrupt);
    if (peer) Detach(is_abrupt || UnreadBytes() > 0);
  }

  int Events() override {
    switch (state_) {
      case State::kNew:
        return POLLOUT | POLLHUP;
      case State::kListening:
        return backlog_.empty() ? 0 : POLLIN;
      case State::kConnecting:
        return 0;
      case State::kFailed:
        return POLLIN | POLLOUT | POLLRDHUP | POLLHUP | (error != 0 ? POLLERR : 0);
      case State::kOpen:
        break;
    }
    int events = UnreadBytes() > 0 ? POLLIN : 0;
    if (is_at_end()) events |= POLLIN | POLLRDHUP | (has_stopped_writing_ ? POLLHUP : 0);
    return has_stopped_writing_ || stream_.HasRoom() ? events | POLLOUT : events;
  }
  size_t UnreadBytes() override { return stream_.Peek().size(); }

  void Enqueue(ByteStream stream) {
    if (state_ != State::kListening) return;
    TcpSocket& accepted = *backlog_.emplace_back(std::make_shared<TcpSocket>(ports_));
    accepted.port = port;
    accepted.Attach(stream, SourceOf(stream));
  }

  // A stream that has failed forgets the cause when its handler returns.
  void NoteChange() {
    if (state_ == State::kFailed) return;
    error = ErrorOf(stream_.status());
    state_ = error != 0 ? State::kFailed : stream_.is_open() ? State::kOpen : State::kConnecting;
  }

 private:
  enum class State : uint8_t { kNew, kListening, kConnecting, kOpen, kFailed };

  bool is_at_end() const {
    return state_ == State::kFailed || has_stopped_reading_ || stream_.status() == StreamStatus::kEnded;
  }

  void Attach(ByteStream stream, const SocketAddress& other_end) {
    ports_.by_stream_[stream_ = stream] = this;
    peer = other_end;
    state_ = State::kConnecting;
  }

  void Detach(bool resets) {
    ports_.by_stream_.erase(stream_);
    resets ? stream_.Reset() : stream_.Close();
  }

  TcpPorts& ports_;
  State state_ = State::kNew;
  ByteStream stream_;
  bool has_stopped_reading_ = false;
  bool has_stopped_writing_ = false;
  std::deque<std::shared_ptr<TcpSocket>> backlog_;  // `streams.most_open` bounds those that are open.
};

std::shared_ptr<Socket> TcpPorts::Open() { return std::make_shared<TcpSocket>(*this); }

void TcpPorts::AdoptIfListening(ByteStream stream) {
  if (const auto bound = by_port_.find(stream.listening_port()); bound != by_port_.end())
    bound->second->Enqueue(stream);
}

bool TcpPorts::NoteChange(ByteStream stream) {
  const auto socket = by_stream_.find(stream);
  if (socket != by_stream_.end()) socket->second->NoteChange();
  return socket != by_stream_.end();
}

}  // namespace manyways::internal::foreign
