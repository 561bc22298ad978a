#include <arpa/inet.h>
#include <fcntl.h>
#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstring>
#include <set>

#include "tests/foreign/host.h"

namespace manyways {
namespace {

using testing::HasSubstr;

struct At {
  At(uint32_t member, uint16_t port)
      : address{AF_INET, htons(port), {htonl(ForeignNode::IpOf(Address::Member(member)))}, {}} {}
  const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&address); }

  static constexpr socklen_t kSize = sizeof(sockaddr_in);
  sockaddr_in address;
};

int OrError(ssize_t result) { return static_cast<int>(result < 0 ? -errno : result); }

int Bound(int type, uint16_t port) {
  const int descriptor = socket(AF_INET, type | SOCK_NONBLOCK, 0);
  return bind(descriptor, At(0, port).get(), At::kSize) == 0 ? descriptor : -errno;
}

int SendTo(int descriptor, const std::string& bytes, const At& to) {
  return OrError(sendto(descriptor, bytes.data(), bytes.size(), 0, to.get(), At::kSize));
}

// Returns "IP:PORT BYTES", or the name of an error.
std::string Receive(int descriptor) {
  std::string bytes(70'000, '\0');
  sockaddr_in from{};
  socklen_t size = sizeof from;
  const ssize_t count = recvfrom(descriptor, bytes.data(), bytes.size(), 0, reinterpret_cast<sockaddr*>(&from), &size);
  if (count < 0) return strerrorname_np(errno);
  return inet_ntoa(from.sin_addr) + (":" + std::to_string(ntohs(from.sin_port))) + " " + bytes.substr(0, count);
}

int Events(int descriptor) {
  pollfd request{descriptor, POLLIN | POLLOUT, 0};
  poll(&request, 1, 0);
  return request.revents;
}

TEST(UdpTest, ADatagramReachesTheSocketWithItsPort) {
  Hosts hosts;
  const auto [first, second] = hosts.In(1, [] { return std::array{Bound(SOCK_DGRAM, 5000), Bound(SOCK_DGRAM, 5001)}; });
  EXPECT_EQ(hosts.In(1, [] { return Bound(SOCK_DGRAM, 5000); }), -EADDRINUSE);
  const int sender = hosts.In(0, [] { return Bound(SOCK_DGRAM, 5000); });
  hosts.In(0, [&] { return SendTo(sender, "hello", At(1, 5001)) + SendTo(sender, "lost", At(1, 5002)); });
  hosts.RunFor(1s);

  EXPECT_EQ(hosts.Get<Host>(Address::Member(1)).times_ready, 1);
  const auto readable = [both = std::array{first, second}] {
    fd_set set{};
    for (const int descriptor : both) FD_SET(descriptor, &set);
    const int count = select(both[1] + 1, &set, nullptr, nullptr, nullptr);
    return std::tuple(count, FD_ISSET(both[0], &set), FD_ISSET(both[1], &set));
  };
  EXPECT_EQ(hosts.In(1, readable), std::tuple(1, false, true));
  EXPECT_EQ(hosts.In(1, [own = second] { return Receive(own); }), "198.18.0.1:5000 hello");
  EXPECT_EQ(hosts.In(1, [own = second] { return Receive(own); }), "EAGAIN");
}

TEST(UdpTest, ALargeDatagramArrivesWholeOrNotAtAll) {
  Hosts hosts("nodes: 2 network { loss: 0.01 uniform { min: '1ms' max: '9ms' } }");
  const int receiver = hosts.In(1, [] { return Bound(SOCK_DGRAM, 5000); });
  const int sender = hosts.In(0, [] { return Bound(SOCK_DGRAM, 1); });
  std::string largest;
  for (int i = 0; largest.size() < 65'507; ++i) largest += static_cast<char>(i % 251);
  EXPECT_EQ(hosts.In(0, [&] { return SendTo(sender, largest + "!", At(1, 5000)); }), -EMSGSIZE);

  std::set<std::string> results;
  for (int i = 0; i < 20; ++i) {
    hosts.In(0, [&] { return SendTo(sender, largest, At(1, 5000)); });
    hosts.RunFor(1s);
    results.insert(hosts.In(1, [&] { return Receive(receiver); }));
  }
  EXPECT_TRUE((results == std::set<std::string>{"198.18.0.1:1 " + largest, "EAGAIN"}));
}

TEST(UdpTest, WhatFollowsASyncWaitsForIt) {
  Hosts hosts("nodes: 2 disk { sync_time: '1s' }");
  const int receiver = hosts.In(1, [] { return Bound(SOCK_DGRAM, 5000); });
  hosts.In(0, [] {
    fsync(creat("vote", 0644));
    return SendTo(Bound(SOCK_DGRAM, 1), "granted", At(1, 5000));
  });
  hosts.RunFor(900ms);
  EXPECT_EQ(hosts.In(1, [&] { return Receive(receiver); }), "EAGAIN");
  hosts.RunFor(1s);
  EXPECT_EQ(hosts.In(1, [&] { return Receive(receiver); }), "198.18.0.1:1 granted");
}

class TcpTest : public testing::Test {
 protected:
  void Connect(uint16_t port) {
    const int listener = hosts_.In(1, [] { return Bound(SOCK_STREAM, 80); });
    hosts_.In(1, [&] { return listen(listener, 1); });
    client_ = hosts_.In(0, [] { return socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0); });
    EXPECT_EQ(hosts_.In(0, [&] { return OrError(connect(client_, At(1, port).get(), At::kSize)); }), -EINPROGRESS);
    EXPECT_EQ(hosts_.In(0, [&] { return Events(client_); }), 0);
    hosts_.RunFor(1s);
    server_ = hosts_.In(1, [&] { return OrError(accept4(listener, nullptr, nullptr, SOCK_NONBLOCK)); });
  }
  std::string Read(uint32_t member) {
    hosts_.RunFor(1s);
    return hosts_.In(member, [&] { return Receive(member == 0 ? client_ : server_); });
  }

  Hosts hosts_;
  int client_ = -1;
  int server_ = -1;
};

TEST_F(TcpTest, BytesFlowBothWaysAndAHalfCloseIsSeen) {
  Connect(80);
  EXPECT_EQ(hosts_.In(0, [&] { return Events(client_); }), POLLOUT);
  hosts_.In(0, [&] { return write(client_, "question", 8) + shutdown(client_, SHUT_WR); });
  EXPECT_THAT(Read(1), testing::MatchesRegex("198.18.0.1:[0-9]+ question"));
  EXPECT_THAT(Read(1), testing::EndsWith(" "));
  hosts_.In(1, [&] { return write(server_, "answer", 6); });
  EXPECT_EQ(Read(0), "198.18.0.2:80 answer");
  EXPECT_EQ(Read(0), "EAGAIN");
  EXPECT_EQ(hosts_.In(0, [&] { return OrError(write(client_, "more", 4)); }), -EPIPE);
}

TEST_F(TcpTest, ARefusalIsReportedOnce) {
  Connect(81);
  EXPECT_EQ(server_, -EAGAIN);
  EXPECT_EQ(hosts_.In(0, [&] { return Events(client_); }), POLLIN | POLLOUT | POLLERR | POLLHUP);
  const auto take_error = [&] {
    int error = -1;
    socklen_t size = sizeof error;
    getsockopt(client_, SOL_SOCKET, SO_ERROR, &error, &size);
    return error;
  };
  EXPECT_EQ(hosts_.In(0, take_error), ECONNREFUSED);
  EXPECT_EQ(hosts_.In(0, take_error), 0);
}

TEST_F(TcpTest, ClosingWithUnreadBytesResetsThePeer) {
  Connect(80);
  hosts_.In(0, [&] { return write(client_, "unread", 6); });
  hosts_.RunFor(1s);
  hosts_.In(1, [&] { return close(server_); });
  EXPECT_EQ(Read(0), "ECONNRESET");
}

TEST_F(TcpTest, AReaderThatStallsHoldsTheWriterBack) {
  Connect(80);
  const std::string bytes(1 << 20, 'x');
  const auto fill = [&] {
    size_t total = 0;
    for (ssize_t taken = 0; (taken = write(client_, bytes.data(), bytes.size())) > 0;) total += taken;
    return total;
  };
  size_t written = 0;
  for (size_t more = 0; (more = hosts_.In(0, fill)) > 0; hosts_.RunFor(5s)) written += more;
  EXPECT_EQ(hosts_.In(0, [&] { return Events(client_); }), 0);

  size_t received = 0;
  for (std::string text; (text = Read(1)) != "EAGAIN";) received += std::ranges::count(text, 'x');
  EXPECT_EQ(received, written);
  EXPECT_EQ(hosts_.In(0, [&] { return Events(client_); }), POLLOUT);
}

TEST_F(TcpTest, AFaultPointShortensWrites) {
  Connect(80);
  hosts_.Inject("point { name: 'foreign_short_write' share: 1 }");
  hosts_.RunFor(1ms);
  EXPECT_THAT(hosts_.In(0, [&] { return write(client_, std::string(5000, 'x').data(), 5000); }),
              testing::AllOf(testing::Gt(0), testing::Lt(5000)));
}

TEST(SocketsTest, AnAddressInNumbersIsResolved) {
  const auto resolve = [] {
    addrinfo* found = nullptr;
    if (getaddrinfo("198.18.0.2", "80", nullptr, &found) != 0) return false;
    const bool is_right = std::memcmp(found->ai_addr, At(1, 80).get(), At::kSize) == 0;
    freeaddrinfo(found);
    return is_right;
  };
  EXPECT_TRUE(Hosts().In(0, resolve));
}

TEST(SocketsTest, WhatWouldBlockOrIsNotSupportedIsNamed) {
  EXPECT_THAT(FailureOf([] { Receive(socket(AF_INET, SOCK_DGRAM, 0)); }), HasSubstr("recvfrom"));
  EXPECT_THAT(FailureOf([] { OrError(connect(socket(AF_INET, SOCK_STREAM, 0), At(1, 80).get(), At::kSize)); }),
              HasSubstr("called connect, which would block: the socket must be non-blocking"));
  EXPECT_THAT(FailureOf([] { socket(AF_UNIX, SOCK_STREAM, 0); }), HasSubstr("only UDP and TCP"));
  EXPECT_THAT(FailureOf([] { setsockopt(Bound(SOCK_DGRAM, 1), IPPROTO_IP, IP_ADD_MEMBERSHIP, "", 0); }),
              HasSubstr("called setsockopt, but multicast"));
}

}  // namespace
}  // namespace manyways
