// Roles that host foreign code. The hooks would apply to a whole program, so they have a protocol of their own.

#include <arpa/inet.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <fstream>
#include <random>
#include <string>

#include "api/foreign/foreign_node.h"
#include "api/manyways.h"
#include "tests/conformance/conformance.pb.h"
#include "tests/foreign/specimen.h"

namespace conformance {
namespace {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::ForeignNode;

// The parameter `number` is the port.
sockaddr_in PlaceOf(Address member) {
  const auto port = static_cast<uint16_t>(ForeignNode::Params<CaseParams>().number());
  return {AF_INET, htons(port), {htonl(ForeignNode::IpOf(member))}, {}};
}

int OpenSocket(int type, int (*attach)(int, const sockaddr*, socklen_t), Address member) {
  const int descriptor = socket(AF_INET, type | SOCK_NONBLOCK, 0);
  const sockaddr_in place = PlaceOf(member);
  attach(descriptor, reinterpret_cast<const sockaddr*>(&place), sizeof place);
  return descriptor;
}

std::string ReadAll(int descriptor) {
  std::string bytes;
  std::array<char, 4096> buffer{};
  for (ssize_t size = 0; (size = read(descriptor, buffer.data(), buffer.size())) > 0;)
    bytes.append(buffer.data(), size);
  return bytes;
}

void WriteAll(int descriptor, const std::string& bytes) {
  if (write(descriptor, bytes.data(), bytes.size()) != std::ssize(bytes)) ForeignNode::Log() << "a short write";
}

class Remembers : public ForeignNode {
 public:
  void OnStart() override {
    std::string lives;
    std::ifstream("lives") >> lives;
    const int file = open("lives", O_WRONLY | O_CREAT | O_APPEND, 0644);
    WriteAll(file, "I");
    fsync(file);
    Log() << "life " << lives.size() + 1 << ": " << specimen::Remember("first");
    After(10ms, [] { Log() << specimen::Remember("second"); });
  }
};

class Draws : public ForeignNode {
 public:
  void OnStart() override {
    const bool is_now = std::chrono::steady_clock::now().time_since_epoch() == Now().time_since_epoch();
    Log() << (is_now ? "on time" : "not on time");
    Log() << rand() << " " << std::make_unique<int>().get();
    Log() << std::random_device()();
  }
};

class SendsDatagram : public ForeignNode {
 public:
  void OnStart() override {
    const Address next = Members()[(Self().member() + 1) % Members().size()];
    socket_ = OpenSocket(SOCK_DGRAM, bind, Self());
    After(20ms, [next] { WriteAll(OpenSocket(SOCK_DGRAM, connect, next), std::string(3000 + Self().member(), 'x')); });
  }
  void OnSocketsReady() override { Log() << ReadAll(socket_).size() << " bytes"; }

 private:
  int socket_ = -1;
};

class Echoes : public ForeignNode {
 public:
  void OnStart() override { listen(listener_, 1); }
  void OnSocketsReady() override {
    if (accepted_ < 0) accepted_ = accept4(listener_, nullptr, nullptr, SOCK_NONBLOCK);
    if (const std::string bytes = ReadAll(accepted_); !bytes.empty()) WriteAll(accepted_, bytes);
  }

 private:
  int listener_ = OpenSocket(SOCK_STREAM, bind, Self());
  int accepted_ = -1;
};

class Connects : public ForeignNode {
 public:
  void OnStart() override {
    After(20ms, [this] { socket_ = OpenSocket(SOCK_STREAM, connect, Members("echoes")[0]); });
  }
  void OnSocketsReady() override {
    pollfd request{socket_, POLLOUT, 0};
    if (poll(&request, 1, 0) == 1 && !std::exchange(has_written_, true)) WriteAll(socket_, "there and back.");
    heard_ += ReadAll(socket_);
    if (heard_.ends_with('.')) Log() << std::exchange(heard_, "");
  }

 private:
  int socket_ = -1;
  bool has_written_ = false;
  std::string heard_;
};

class StartsThread : public ForeignNode {
 public:
  void OnStart() override { specimen::StartThread(); }
};

}  // namespace
}  // namespace conformance

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("foreign")
      .SetParams<conformance::CaseParams>()
      .AddRole<conformance::Remembers>("remembers")
      .AddRole<conformance::Draws>("draws")
      .AddRole<conformance::SendsDatagram>("sends_datagram")
      .AddRole<conformance::Echoes>("echoes")
      .AddRole<conformance::Connects>("connects")
      .AddRole<conformance::StartsThread>("starts_thread");
}
