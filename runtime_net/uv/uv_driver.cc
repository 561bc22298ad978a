// The driver on libuv.

#include <uv.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <deque>
#include <exception>
#include <map>
#include <system_error>
#include <utility>
#include <vector>

#include "runtime_net/io/driver.h"
#include "runtime_net/io/sockets.h"

namespace manyways {
namespace {

constexpr size_t kBufferBytes = 128 << 10;
constexpr int kMaxAcceptsInARow = 32;

void Require(int status) {
  if (status < 0) throw std::system_error(-status, std::generic_category());
}

template <typename Handle>
uv_handle_t* AsHandle(Handle& handle) {
  return reinterpret_cast<uv_handle_t*>(&handle);
}

uv_stream_t* AsStream(uv_tcp_t& tcp) { return reinterpret_cast<uv_stream_t*>(&tcp); }

uv_buf_t AsBuffer(std::string_view bytes) { return {const_cast<char*>(bytes.data()), bytes.size()}; }

// What all handles share.
struct Loop {
  static Loop& Of(const uv_loop_t* loop) { return *static_cast<Loop*>(loop->data); }

  static void Lend(uv_handle_t* handle, size_t /*suggested*/, uv_buf_t* lent) {
    *lent = {Of(handle->loop).buffer.data(), kBufferBytes};
  }

  // An exception must not pass through libuv's frames, so it is stored until uv_run() has returned.
  template <typename Callback>
  void Call(Callback callback) {
    if (stopped) return;
    try {
      callback();
    } catch (...) {
      exception = std::current_exception();
      Stop();
    }
  }

  void Stop() {
    stopped = true;
    uv_stop(&uv);
  }

  uv_loop_t uv{};
  std::vector<char> buffer = std::vector<char>(kBufferBytes);
  bool stopped = false;
  std::exception_ptr exception;
};

class UvStream final : public TcpStream {
 public:
  explicit UvStream(Loop& loop) {
    uv_tcp_init(&loop.uv, &state_->tcp);
    state_->tcp.data = state_.get();
  }
  UvStream(const UvStream&) = delete;
  UvStream& operator=(const UvStream&) = delete;
  ~UvStream() override {
    state_->listener = nullptr;
    uv_close(AsHandle(state_.release()->tcp), [](uv_handle_t* handle) { delete static_cast<State*>(handle->data); });
  }

  uv_tcp_t& tcp() { return state_->tcp; }

  void Connect(const Endpoint& to) {
    Require(uv_tcp_connect(&state_->connect, &state_->tcp, SocketAddress(to).get(), OnConnected));
    connecting_ = true;
  }

  void Start(Listener& listener) override {
    state_->listener = &listener;
    if (!connecting_) uv_read_start(AsStream(state_->tcp), Loop::Lend, OnRead);
  }

  size_t TryWrite(std::string_view bytes) override {
    const uv_buf_t buffer = AsBuffer(bytes.substr(0, kMaxTriedBytes));
    return std::max(uv_try_write(AsStream(state_->tcp), &buffer, 1), 0);
  }

  void Write(std::string bytes, size_t offset) override {
    state_->outgoing = std::move(bytes);
    const uv_buf_t buffer = AsBuffer(std::string_view(state_->outgoing).substr(offset));
    // The result is ignored: uv_write() refuses only a stream whose reading has failed, and the listener knows of that.
    uv_write(&state_->write, AsStream(state_->tcp), &buffer, 1, OnWritten);
  }

  void PauseReading() override { uv_read_stop(AsStream(state_->tcp)); }
  void ResumeReading() override { uv_read_start(AsStream(state_->tcp), Loop::Lend, OnRead); }
  int descriptor() override {
    uv_os_fd_t number = -1;
    uv_fileno(AsHandle(state_->tcp), &number);
    return number;
  }

 private:
  static constexpr size_t kMaxTriedBytes = 1 << 30;  // libuv returns the count as an int.

  // The state lives until libuv has closed the handle.
  struct State {
    uv_tcp_t tcp{};
    uv_connect_t connect{};
    uv_write_t write{};
    Listener* listener = nullptr;
    std::string outgoing;
  };

  template <typename Action>
  static void Tell(uv_stream_t* stream, ssize_t status, Action action) {
    State& state = *static_cast<State*>(stream->data);
    if (state.listener == nullptr) return;
    Loop::Of(stream->loop).Call([&] {
      status < 0 ? std::exchange(state.listener, nullptr)->OnClosed() : action(state);
    });
  }

  static void OnConnected(uv_connect_t* request, int status) {
    Tell(request->handle, status, [](State& state) {
      uv_read_start(AsStream(state.tcp), Loop::Lend, OnRead);
      state.listener->OnConnected();
    });
  }

  static void OnRead(uv_stream_t* stream, ssize_t size, const uv_buf_t* buffer) {
    if (size == 0) return;
    if (size == UV_EOF) return Tell(stream, 0, [](State& state) { state.listener->OnEnded(); });
    Tell(stream, size, [&](State& state) { state.listener->OnBytes({buffer->base, static_cast<size_t>(size)}); });
  }

  static void OnWritten(uv_write_t* request, int status) {
    Tell(request->handle, status, [](State& state) {
      std::string().swap(state.outgoing);
      state.listener->OnWritten();
    });
  }

  std::unique_ptr<State> state_ = std::make_unique<State>();
  bool connecting_ = false;
};

class UvDriver final : public Driver {
 public:
  UvDriver() {
    Require(uv_loop_init(&loop_.uv));
    loop_.uv.data = &loop_;
    uv_timer_init(&loop_.uv, &timer_);
    uv_idle_init(&loop_.uv, &idle_);
    Require(uv_async_init(&loop_.uv, &pokes_, Wake<uv_async_t>));
    uv_check_init(&loop_.uv, &after_poll_);
    timer_.data = after_poll_.data = idle_.data = pokes_.data = this;
  }
  UvDriver(const UvDriver&) = delete;
  UvDriver& operator=(const UvDriver&) = delete;
  ~UvDriver() override {
    loop_.stopped = true;
    const auto close = [](uv_handle_t* handle, void* /*unused*/) {
      if (uv_is_closing(handle) == 0) uv_close(handle, nullptr);
    };
    uv_walk(&loop_.uv, close, nullptr);
    while (uv_loop_close(&loop_.uv) == UV_EBUSY) uv_run(&loop_.uv, UV_RUN_NOWAIT);
  }

  void Receive(Descriptor socket, OnDatagram on_datagram) override {
    DatagramSocket& entry = sockets_.emplace_back(DatagramSocket{.on_datagram = std::move(on_datagram)});
    Require(uv_udp_init(&loop_.uv, &entry.udp));
    entry.udp.data = &entry;
    Require(uv_udp_open(&entry.udp, socket.get()));
    // uv_udp_open() sets SO_REUSEADDR, which would let other sockets share the port and take the node's datagrams.
    const int shared = 0;
    Checked(setsockopt(socket.Release(), SOL_SOCKET, SO_REUSEADDR, &shared, sizeof shared));
    Require(uv_udp_recv_start(&entry.udp, LendOnce, OnReceived));
  }

  AcceptorId Accept(Descriptor socket, OnAccepted on_accepted) override {
    const AcceptorId id{++acceptors_made_};
    Acceptor& entry = acceptors_[id] = {.driver = this, .id = id, .on_accepted = std::move(on_accepted)};
    uv_tcp_init(&loop_.uv, &entry.tcp);
    entry.tcp.data = &entry;
    Require(uv_tcp_open(&entry.tcp, socket.get()));
    socket.Release();
    Require(uv_listen(AsStream(entry.tcp), SOMAXCONN, OnConnection));
    return id;
  }

  void StopAccepting(AcceptorId acceptor) override {
    uv_close(AsHandle(acceptors_.at(acceptor).tcp), [](uv_handle_t* handle) {
      const Acceptor& entry = *static_cast<Acceptor*>(handle->data);
      std::erase(entry.driver->postponed_, reinterpret_cast<uv_stream_t*>(handle));
      entry.driver->acceptors_.erase(AcceptorId{entry.id});
    });
  }

  std::unique_ptr<TcpStream> Connect(Descriptor socket, const Endpoint& to) override {
    auto stream = std::make_unique<UvStream>(loop_);
    Require(uv_tcp_open(&stream->tcp(), socket.get()));
    socket.Release();
    stream->Connect(to);
    return stream;
  }

  Sent Send(uint32_t socket, const Endpoint& to, std::string_view bytes) override {
    // uv_udp_try_send() would do the same with sendmsg(), which takes the kernel longer.
    uv_os_fd_t descriptor = -1;
    uv_fileno(AsHandle(sockets_[socket].udp), &descriptor);
    const SocketAddress address(to);
    if (sendto(descriptor, bytes.data(), bytes.size(), 0, address.get(), address.size()) >= 0) return Sent::kYes;
    return errno == EAGAIN ? Sent::kNoRoom : Sent::kRefused;
  }

  void SendWhenRoom(uint32_t socket, const Endpoint& to, std::string_view bytes,
                    std::function<void(bool taken)> on_done) override {
    DatagramSocket& entry = sockets_[socket];
    entry.on_sent = std::move(on_done);
    const uv_buf_t buffer = AsBuffer(bytes);
    Require(uv_udp_send(&entry.send, &entry.udp, &buffer, 1, SocketAddress(to).get(), OnSent));
  }

  void WakeAfter(Duration delay) override {
    uv_timer_stop(&timer_);
    uv_idle_stop(&idle_);
    // A zero-delay timer set from a timer callback would run again before any socket is polled, so use an idle handle.
    if (delay <= 0s) return Require(uv_idle_start(&idle_, Wake<uv_idle_t>));
    uv_update_time(&loop_.uv);
    uv_timer_start(&timer_, Wake<uv_timer_t>, std::chrono::ceil<std::chrono::milliseconds>(delay).count(), 0);
  }

  void Poke() override { uv_async_send(&pokes_); }

  void Run(std::function<void()> on_wake) override {
    on_wake_ = std::move(on_wake);
    uv_run(&loop_.uv, UV_RUN_DEFAULT);
    if (loop_.exception) std::rethrow_exception(loop_.exception);
  }

  void Stop() override { loop_.Stop(); }

 private:
  struct DatagramSocket {
    uv_udp_t udp{};
    OnDatagram on_datagram;
    bool has_read = false;
    uv_udp_send_t send{};
    std::function<void(bool taken)> on_sent = nullptr;
  };
  struct Acceptor {
    uv_tcp_t tcp{};
    UvDriver* driver = nullptr;
    AcceptorId id{};
    OnAccepted on_accepted;
  };

  template <typename Handle>
  static void Wake(Handle* handle) {
    UvDriver& driver = *static_cast<UvDriver*>(handle->data);
    uv_idle_stop(&driver.idle_);
    driver.loop_.Call(std::ref(driver.on_wake_));
  }

  // libuv keeps reading until a read finds nothing or it gets no buffer. One read is enough, since the next poll
  // reports any further datagrams, so every second request for a buffer is denied.
  static void LendOnce(uv_handle_t* handle, size_t suggested, uv_buf_t* lent) {
    bool& has_read = static_cast<DatagramSocket*>(handle->data)->has_read;
    *lent = {};
    if (!has_read) Loop::Lend(handle, suggested, lent);
    has_read = !has_read;
  }

  static void OnReceived(uv_udp_t* udp, ssize_t size, const uv_buf_t* buffer, const sockaddr* from,
                         unsigned /*flags*/) {
    if (size < 0 || from == nullptr) return;
    const std::string_view bytes(buffer->base, std::min(static_cast<size_t>(size), kReceiveBytes));
    Loop::Of(udp->loop).Call([&] { static_cast<DatagramSocket*>(udp->data)->on_datagram(ToEndpoint(from), bytes); });
  }

  static void OnSent(uv_udp_send_t* request, int status) {
    DatagramSocket& entry = *static_cast<DatagramSocket*>(request->handle->data);
    Loop::Of(entry.udp.loop).Call([&] { std::exchange(entry.on_sent, nullptr)(status == 0); });
  }

  // While the process is out of descriptors, libuv itself rejects incoming connections.
  static void OnConnection(uv_stream_t* server, int status) {
    if (status < 0) return;
    UvDriver& driver = *static_cast<Acceptor*>(server->data)->driver;
    uv_check_start(&driver.after_poll_, AcceptPostponed);
    // libuv would keep accepting for as long as a flood lasts, and do nothing else. Leaving a connection unaccepted
    // pauses it.
    if (++driver.accepts_ > kMaxAcceptsInARow) return driver.postponed_.push_back(server);
    AcceptFrom(server);
  }

  static void AcceptPostponed(uv_check_t* check) {
    UvDriver& driver = *static_cast<UvDriver*>(check->data);
    uv_check_stop(check);
    driver.accepts_ = 0;
    for (uv_stream_t* const server : std::exchange(driver.postponed_, {})) AcceptFrom(server);
  }

  static void AcceptFrom(uv_stream_t* server) {
    Loop& loop = Loop::Of(server->loop);
    loop.Call([&] {
      auto stream = std::make_unique<UvStream>(loop);
      sockaddr_in6 peer{};
      int size = sizeof peer;
      auto* const address = reinterpret_cast<sockaddr*>(&peer);
      if (uv_accept(server, AsStream(stream->tcp())) < 0 || uv_tcp_getpeername(&stream->tcp(), address, &size) < 0)
        return;
      static_cast<Acceptor*>(server->data)->on_accepted(std::move(stream), ToEndpoint(address));
    });
  }

  Loop loop_;
  uv_timer_t timer_{};
  uv_idle_t idle_{};
  uv_async_t pokes_{};
  uv_check_t after_poll_{};
  int accepts_ = 0;
  std::vector<uv_stream_t*> postponed_;
  std::deque<DatagramSocket> sockets_;
  std::map<AcceptorId, Acceptor> acceptors_;
  uint64_t acceptors_made_ = 0;
  std::function<void()> on_wake_;
};

}  // namespace

std::unique_ptr<Driver> MakeDriver() { return std::make_unique<UvDriver>(); }

}  // namespace manyways
