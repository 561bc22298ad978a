// Puts the same load on a server of Redis's protocol and on etcd. Each client has a connection of its own, and sends
// its next request when it has the reply to the last. A run of `get` needs the keys that a run of `set` leaves. It
// prints the rate and the latencies as JSON, and fails at the first reply that is not the right one.
//
//   store_load resp|etcd set|get PORT CLIENTS SECONDS

#include <nghttp2/nghttp2.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <list>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>
// Boost 1.74 uses std::exchange without including <utility>, so these must come after it.
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>

namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr uint64_t kKeys = 1000;
constexpr std::string_view kValue = "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";

// The client's side of a wire protocol, with one request at a time.
class Codec {
 public:
  virtual ~Codec() = default;
  virtual void Request(std::string_view key) = 0;
  // Returns whether these bytes complete the reply. Throws if the reply is wrong.
  virtual bool Receive(std::string_view bytes) = 0;
  // Returns the bytes that are due to be sent.
  virtual std::string TakeOutput() = 0;
};

class RespCodec final : public Codec {
 public:
  explicit RespCodec(bool writes) : writes_(writes), expected_(writes ? "+OK\r\n" : Bulk(kValue)) {}

  void Request(std::string_view key) override {
    output_ = writes_ ? "*3\r\n$3\r\nSET\r\n" : "*2\r\n$3\r\nGET\r\n";
    output_ += Bulk(key);
    if (writes_) output_ += Bulk(kValue);
    reply_.clear();
  }

  bool Receive(std::string_view bytes) override {
    reply_ += bytes;
    if (!expected_.starts_with(reply_)) throw std::runtime_error("unexpected reply: " + reply_);
    return reply_.size() == expected_.size();
  }

  std::string TakeOutput() override { return std::exchange(output_, {}); }

 private:
  static std::string Bulk(std::string_view text) {
    return std::string("$").append(std::to_string(text.size())).append("\r\n").append(text).append("\r\n");
  }

  bool writes_;
  std::string expected_;
  std::string output_;
  std::string reply_;
};

// Calls Put and Range of etcd's gRPC service. Range is linearizable by default.
class EtcdCodec final : public Codec {
 public:
  explicit EtcdCodec(bool writes) : writes_(writes) {
    nghttp2_session_callbacks* callbacks = nullptr;
    Check(nghttp2_session_callbacks_new(&callbacks));
    nghttp2_session_callbacks_set_on_header_callback(callbacks, OnHeader);
    nghttp2_session_callbacks_set_on_data_chunk_recv_callback(callbacks, OnData);
    nghttp2_session_callbacks_set_on_stream_close_callback(callbacks, OnClose);
    const int result = nghttp2_session_client_new(&session_, callbacks, this);
    nghttp2_session_callbacks_del(callbacks);
    Check(result);
    Check(nghttp2_submit_settings(session_, NGHTTP2_FLAG_NONE, nullptr, 0));
  }
  EtcdCodec(const EtcdCodec&) = delete;
  EtcdCodec& operator=(const EtcdCodec&) = delete;
  ~EtcdCodec() override { nghttp2_session_del(session_); }

  void Request(std::string_view key) override {
    // Both messages have the key as field 1, and Put has the value as field 2. Every length here fits in seven bits.
    call_ = {};
    call_.body.assign(kPrefixBytes, '\0');
    AppendField(1, key);
    if (writes_) AppendField(2, kValue);
    call_.body[kPrefixBytes - 1] = static_cast<char>(call_.body.size() - kPrefixBytes);

    const std::array headers = {
        Header(":method", "POST"),
        Header(":scheme", "http"),
        Header(":path", writes_ ? "/etcdserverpb.KV/Put" : "/etcdserverpb.KV/Range"),
        Header(":authority", "localhost"),
        Header("content-type", "application/grpc"),
        Header("te", "trailers"),
    };
    const nghttp2_data_provider body = {.source = {}, .read_callback = ReadBody};
    Check(nghttp2_submit_request(session_, nullptr, headers.data(), headers.size(), &body, nullptr));
  }

  bool Receive(std::string_view bytes) override {
    Check(nghttp2_session_mem_recv(session_, reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()));
    if (!call_.is_over) return false;
    if (call_.status != "0") throw std::runtime_error("gRPC status " + call_.status + ": " + call_.message);
    if (!writes_ && call_.reply.find(kValue) == std::string::npos) throw std::runtime_error("a key has no value");
    return true;
  }

  std::string TakeOutput() override {
    std::string output;
    const uint8_t* data = nullptr;
    while (const size_t size = Check(nghttp2_session_mem_send(session_, &data))) output += Text(data, size);
    return output;
  }

 private:
  // Before a message, gRPC puts a flag for compression, and the length in four bytes with the highest first.
  static constexpr size_t kPrefixBytes = 5;

  struct Call {
    std::string body;  // The part that has not been sent.
    std::string reply;
    std::string status;
    std::string message;
    bool is_over = false;
  };

  void AppendField(int number, std::string_view bytes) {
    call_.body += static_cast<char>(number << 3 | 2);
    call_.body += static_cast<char>(bytes.size());
    call_.body += bytes;
  }

  static size_t Check(ssize_t result) {
    if (result < 0) throw std::runtime_error(nghttp2_strerror(static_cast<int>(result)));
    return static_cast<size_t>(result);
  }

  static std::string_view Text(const uint8_t* data, size_t size) { return {reinterpret_cast<const char*>(data), size}; }

  static nghttp2_nv Header(std::string_view name, std::string_view value) {
    const auto bytes = [](std::string_view text) { return reinterpret_cast<uint8_t*>(const_cast<char*>(text.data())); };
    return {bytes(name), bytes(value), name.size(), value.size(), NGHTTP2_NV_FLAG_NONE};
  }

  static Call& CallOf(void* codec) { return static_cast<EtcdCodec*>(codec)->call_; }

  static ssize_t ReadBody(nghttp2_session*, int32_t, uint8_t* buffer, size_t room, uint32_t* flags,
                          nghttp2_data_source*, void* codec) {
    std::string& body = CallOf(codec).body;
    const size_t size = body.copy(reinterpret_cast<char*>(buffer), room);
    if (body.erase(0, size).empty()) *flags |= NGHTTP2_DATA_FLAG_EOF;
    return static_cast<ssize_t>(size);
  }

  static int OnHeader(nghttp2_session*, const nghttp2_frame*, const uint8_t* name, size_t name_size,
                      const uint8_t* value, size_t value_size, uint8_t, void* codec) {
    if (Text(name, name_size) == "grpc-status") CallOf(codec).status = Text(value, value_size);
    if (Text(name, name_size) == "grpc-message") CallOf(codec).message = Text(value, value_size);
    return 0;
  }

  static int OnData(nghttp2_session*, uint8_t, int32_t, const uint8_t* data, size_t size, void* codec) {
    CallOf(codec).reply += Text(data, size);
    return 0;
  }

  static int OnClose(nghttp2_session*, int32_t, uint32_t, void* codec) {
    CallOf(codec).is_over = true;
    return 0;
  }

  bool writes_;
  nghttp2_session* session_ = nullptr;
  Call call_;
};

// What the clients share.
struct Load {
  Clock::time_point end;
  uint64_t requests = 0;
  std::vector<Clock::duration> latencies;
};

class Client {
 public:
  Client(asio::io_context& context, uint16_t port, std::unique_ptr<Codec> codec, Load& load)
      : socket_(context), codec_(std::move(codec)), load_(load) {
    socket_.connect({asio::ip::address_v4::loopback(), port});
    socket_.set_option(tcp::no_delay(true));
  }

  // Goes on until the load's time is over and every key has been used.
  void SendNext() {
    sent_at_ = Clock::now();
    if (sent_at_ >= load_.end && load_.requests >= kKeys) return;
    codec_->Request(std::to_string(load_.requests++ % kKeys));
    FlushAndRead();
  }

 private:
  void FlushAndRead() {
    if (const std::string output = codec_->TakeOutput(); !output.empty()) asio::write(socket_, asio::buffer(output));
    socket_.async_read_some(asio::buffer(input_), [this](const boost::system::error_code& error, size_t size) {
      if (error) throw std::runtime_error(error.message());
      if (codec_->Receive({input_.data(), size})) {
        load_.latencies.push_back(Clock::now() - sent_at_);
        SendNext();
      } else {
        FlushAndRead();
      }
    });
  }

  tcp::socket socket_;
  std::unique_ptr<Codec> codec_;
  Load& load_;
  Clock::time_point sent_at_;
  std::array<char, 4096> input_{};
};

std::unique_ptr<Codec> MakeCodec(const std::string& protocol, const std::string& operation) {
  if (operation != "set" && operation != "get") throw std::invalid_argument("unknown operation " + operation);
  if (protocol == "resp") return std::make_unique<RespCodec>(operation == "set");
  if (protocol == "etcd") return std::make_unique<EtcdCodec>(operation == "set");
  throw std::invalid_argument("unknown protocol " + protocol);
}

void Run(const std::vector<std::string>& arguments) {
  if (arguments.size() != 5) throw std::invalid_argument("usage: store_load resp|etcd set|get PORT CLIENTS SECONDS");
  asio::io_context context(BOOST_ASIO_CONCURRENCY_HINT_UNSAFE);
  const auto port = static_cast<uint16_t>(std::stoul(arguments[2]));
  Load load;
  std::list<Client> clients;
  while (clients.size() < std::stoul(arguments[3])) {
    clients.emplace_back(context, port, MakeCodec(arguments[0], arguments[1]), load);
  }

  const Clock::time_point start = Clock::now();
  load.end = start + std::chrono::seconds(std::stol(arguments[4]));
  for (Client& client : clients) client.SendNext();
  context.run();
  const Seconds elapsed = Clock::now() - start;

  std::ranges::sort(load.latencies);
  const size_t count = load.latencies.size();
  const Seconds p99 = load.latencies.at(count * 99 / 100);
  std::cout << R"({"rate": )" << count / elapsed.count() << R"(, "p99_seconds": )" << p99.count()
            << R"(, "longest_seconds": )" << Seconds(load.latencies.back()).count() << "}\n";
}

}  // namespace

int main(int argc, char** argv) {
  try {
    Run({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "store_load: " << error.what() << "\n";
    return 2;
  }
}
