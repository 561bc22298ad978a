// The driver on Boost.Asio.

#include <sys/eventfd.h>

#include <array>
#include <deque>
#include <map>
#include <optional>
#include <system_error>
#include <utility>
// Boost 1.74 uses std::exchange without including <utility>, so these must come after it.
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/steady_timer.hpp>

#include "runtime_net/io/driver.h"
#include "runtime_net/io/sockets.h"

namespace manyways {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using asio::ip::udp;
using boost::system::error_code;

// Each stream needs its own buffer while a read is pending. The buffer is left uninitialized, so only the part that
// gets filled takes memory.
constexpr size_t kReadBytes = 64 << 10;
// Accepting fails while the process is out of descriptors, and trying again at once would spin.
constexpr Duration kPauseAfterFailedAccept = 100ms;

template <typename Protocol>
typename Protocol::endpoint ToAsio(const Endpoint& endpoint) {
  if (endpoint.is_ipv4()) return {asio::ip::address_v4(endpoint.ipv4()), endpoint.port};
  return {asio::ip::address_v6(endpoint.ip), endpoint.port};
}

template <typename Socket>
void Adopt(Socket& socket, Descriptor& descriptor) {
  using Protocol = typename Socket::protocol_type;
  error_code error;
  static_cast<void>(
      socket.assign(LocalEndpoint(descriptor).is_ipv4() ? Protocol::v4() : Protocol::v6(), descriptor.get(), error));
  if (error) throw std::system_error(error.value(), std::generic_category());
  descriptor.Release();
  socket.non_blocking(true);
}

class AsioStream final : public TcpStream {
 public:
  // `to` is the endpoint to connect to, or empty if the socket is already connected.
  AsioStream(tcp::socket socket, std::optional<Endpoint> to)
      : state_(std::make_shared<State>(std::move(socket))), to_(to) {}
  AsioStream(const AsioStream&) = delete;
  AsioStream& operator=(const AsioStream&) = delete;
  ~AsioStream() override {
    state_->listener = nullptr;
    error_code ignored;
    state_->socket.close(ignored);  // NOLINT(bugprone-unused-return-value): it is closed whatever the result.
  }

  void Start(Listener& listener) override {
    state_->listener = &listener;
    if (!to_) return Read(state_);
    state_->socket.async_connect(ToAsio<tcp>(*to_), [state = state_](const error_code& error) {
      if (!state->GoesOn(error)) return;
      Read(state);
      state->listener->OnConnected();
    });
  }

  size_t TryWrite(std::string_view bytes) override {
    error_code ignored;
    return state_->socket.write_some(asio::buffer(bytes), ignored);
  }

  void Write(std::string bytes, size_t offset) override {
    state_->outgoing = std::move(bytes);
    WriteFrom(state_, offset);
  }

  void PauseReading() override { state_->is_paused = true; }
  void ResumeReading() override {
    state_->is_paused = false;
    if (!state_->is_reading) Read(state_);
  }
  int descriptor() override { return state_->socket.native_handle(); }

 private:
  using Buffer = std::array<char, kReadBytes>;

  // Shared with the pending operations, which keep it alive after the stream is destroyed.
  struct State {
    explicit State(tcp::socket opened) : socket(std::move(opened)) {}

    bool GoesOn(const error_code& error) {
      if (error && listener != nullptr) std::exchange(listener, nullptr)->OnClosed();
      return listener != nullptr;
    }

    tcp::socket socket;
    Listener* listener = nullptr;
    std::unique_ptr<Buffer> incoming = std::make_unique_for_overwrite<Buffer>();
    std::string outgoing;
    bool is_paused = false;
    bool is_reading = false;  // A read is pending, or its bytes are with the listener.
  };

  static void Read(const std::shared_ptr<State>& state) {
    state->is_reading = true;
    state->socket.async_read_some(asio::buffer(*state->incoming), [state](const error_code& error, size_t size) {
      if (error == asio::error::eof && state->listener != nullptr) return state->listener->OnEnded();
      if (!state->GoesOn(error)) return;
      state->listener->OnBytes({state->incoming->data(), size});
      state->is_reading = false;
      if (state->listener != nullptr && !state->is_paused) Read(state);
    });
  }

  static void WriteFrom(const std::shared_ptr<State>& state, size_t offset) {
    const auto on_written = [state, offset](const error_code& error, size_t size) {
      if (!state->GoesOn(error)) return;
      if (offset + size < state->outgoing.size()) return WriteFrom(state, offset + size);
      std::string().swap(state->outgoing);
      state->listener->OnWritten();
    };
    state->socket.async_write_some(asio::buffer(state->outgoing) + offset, on_written);
  }

  std::shared_ptr<State> state_;
  std::optional<Endpoint> to_;
};

class AsioDriver final : public Driver {
 public:
  void Receive(Descriptor socket, OnDatagram on_datagram) override {
    DatagramSocket& entry = sockets_.emplace_back(udp::socket(context_), std::move(on_datagram));
    Adopt(entry.socket, socket);
    ReceiveNext(entry);
  }

  AcceptorId Accept(Descriptor socket, OnAccepted on_accepted) override {
    const auto entry = std::make_shared<Acceptor>(context_, std::move(on_accepted));
    Adopt(entry->acceptor, socket);
    AcceptNext(entry);
    return acceptors_.emplace(AcceptorId{++acceptors_made_}, entry).first->first;
  }

  void StopAccepting(AcceptorId acceptor) override { acceptors_.extract(acceptor).mapped()->acceptor.close(); }

  std::unique_ptr<TcpStream> Connect(Descriptor socket, const Endpoint& to) override {
    tcp::socket adopted(context_);
    Adopt(adopted, socket);
    return std::make_unique<AsioStream>(std::move(adopted), to);
  }

  Sent Send(uint32_t socket, const Endpoint& to, std::string_view bytes) override {
    error_code error;
    sockets_[socket].socket.send_to(asio::buffer(bytes), ToAsio<udp>(to), 0, error);
    return !error ? Sent::kYes : error == asio::error::would_block ? Sent::kNoRoom : Sent::kRefused;
  }

  void SendWhenRoom(uint32_t socket, const Endpoint& to, std::string_view bytes,
                    std::function<void(bool taken)> on_done) override {
    sockets_[socket].socket.async_send_to(
        asio::buffer(bytes), ToAsio<udp>(to),
        [on_done = std::move(on_done)](const error_code& error, size_t /*size*/) { on_done(!error); });
  }

  void WakeAfter(Duration delay) override {
    timer_.expires_after(delay);
    timer_.async_wait([this](const error_code& replaced) {
      if (!replaced) on_wake_();
    });
  }

  // The io_context runs without locks, so other threads must not post to it. They signal an eventfd instead.
  void Poke() override { eventfd_write(poke_descriptor_, 1); }

  void Run(std::function<void()> on_wake) override {
    on_wake_ = std::move(on_wake);
    AwaitPoke();
    context_.run();
  }

  void Stop() override { context_.stop(); }

 private:
  struct DatagramSocket {
    DatagramSocket(udp::socket opened, OnDatagram callback)
        : socket(std::move(opened)), on_datagram(std::move(callback)) {}

    udp::socket socket;
    OnDatagram on_datagram;
    udp::endpoint sender;
    std::array<char, kReceiveBytes> bytes{};
  };
  struct Acceptor {
    Acceptor(asio::io_context& context, OnAccepted callback)
        : acceptor(context), pause(context), on_accepted(std::move(callback)) {}

    tcp::acceptor acceptor;
    asio::steady_timer pause;
    OnAccepted on_accepted;
    tcp::endpoint peer;
  };

  static void ReceiveNext(DatagramSocket& entry) {
    const auto on_received = [&entry](const error_code& error, size_t size) {
      if (!error) entry.on_datagram(ToEndpoint(entry.sender.data()), {entry.bytes.data(), size});
      ReceiveNext(entry);
    };
    entry.socket.async_receive_from(asio::buffer(entry.bytes), entry.sender, on_received);
  }

  static void AcceptNext(const std::shared_ptr<Acceptor>& entry) {
    if (!entry->acceptor.is_open()) return;
    entry->acceptor.async_accept(entry->peer, [entry](const error_code& error, tcp::socket socket) {
      if (!entry->acceptor.is_open()) return;
      if (error) {
        entry->pause.expires_after(kPauseAfterFailedAccept);
        return entry->pause.async_wait([entry](const error_code& /*cancelled*/) { AcceptNext(entry); });
      }
      socket.non_blocking(true);
      entry->on_accepted(std::make_unique<AsioStream>(std::move(socket), std::nullopt), ToEndpoint(entry->peer.data()));
      AcceptNext(entry);
    });
  }

  void AwaitPoke() {
    pokes_.async_read_some(asio::buffer(&poke_count_, sizeof poke_count_), [this](const error_code&, size_t) {
      AwaitPoke();
      on_wake_();
    });
  }

  asio::io_context context_{BOOST_ASIO_CONCURRENCY_HINT_UNSAFE};
  asio::steady_timer timer_{context_};
  int poke_descriptor_ = Checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
  asio::posix::stream_descriptor pokes_{context_, poke_descriptor_};
  eventfd_t poke_count_ = 0;
  std::deque<DatagramSocket> sockets_;
  std::map<AcceptorId, std::shared_ptr<Acceptor>> acceptors_;  // Shared with the pending operations.
  uint64_t acceptors_made_ = 0;
  std::function<void()> on_wake_;
};

}  // namespace

std::unique_ptr<Driver> MakeDriver() { return std::make_unique<AsioDriver>(); }

}  // namespace manyways
