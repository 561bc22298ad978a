// A network between the hosts of one network namespace, for kernels with or without netem. `namespace` sets it up.
//
// Host N has the address 198.18.0.N, and reaches host M at 198.19.0.M, which is routed to a TUN device. This program
// reads each packet from there, and takes it through the sender's uplink, a delay, a random loss and the receiver's
// downlink. It then writes it back, as one from 198.19.0.N to 198.18.0.M. That change leaves all checksums valid.

#include <fcntl.h>
#include <gflags/gflags.h>
#include <linux/if.h>
#include <linux/if_tun.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <map>
#include <random>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "api/random.h"
#include "base/descriptor.h"
#include "base/stopwatch.h"
#include "runtime_sim/network/access_link.h"

DEFINE_string(device, "emulated", "the TUN device");
DEFINE_string(hosts, "",
              "a line for each host: its upload and download in bit/s or 0, and its delay to each host in ns");
DEFINE_double(loss, 0, "the probability that a packet is lost");
DEFINE_uint32(queue_bytes, 256 << 10, "the size of each link's queue");
DEFINE_bool(links_by_port, false,
            "gives each port of a host its own links, so that many transfers can run side by side");

namespace manyways {
namespace {

constexpr size_t kMostPacketBytes = 1500;
// While there is traffic, the packets are handled in batches. Waking up for each would take the CPU from the hosts.
constexpr Duration kTick = 200us;
// Offsets in an IPv4 packet without options. The first two are those of each address's first byte.
constexpr size_t kSource = 12;
constexpr size_t kDestination = 16;
constexpr size_t kPorts = 20;

struct Host {
  uint64_t upload = 0;
  uint64_t download = 0;
  std::vector<Duration> delays;
};

std::vector<Host> ReadHosts(const std::string& path) {
  std::vector<Host> hosts;
  std::ifstream file(path);
  for (Host host; file >> host.upload >> host.download; hosts.push_back(std::exchange(host, {}))) {
    for (int64_t delay = 0; file.peek() == ' ' && file >> delay;) host.delays.emplace_back(delay);
  }
  return hosts;
}

Descriptor OpenDevice(const std::string& name) {
  Descriptor device(open("/dev/net/tun", O_RDWR | O_NONBLOCK));
  ifreq request{};
  name.copy(request.ifr_name, IFNAMSIZ - 1);
  request.ifr_flags = IFF_TUN | IFF_NO_PI;
  Checked(ioctl(device.get(), TUNSETIFF, &request));
  return device;
}

class Emulator {
 public:
  [[noreturn]] void Run() {
    for (Time read_at = Now();; Wait(read_at)) {
      // On average, a packet has come half-way through a tick, and is due half-way through the next.
      read_at = Now();
      const Time came_at = read_at - (is_ticking_ ? kTick / 2 : 0s);
      std::array<char, kMostPacketBytes> buffer{};
      is_ticking_ = false;
      for (ssize_t size = 0; (size = read(device_.get(), buffer.data(), buffer.size())) > 0; is_ticking_ = true) {
        Upload(came_at, std::string(buffer.data(), size));
      }
      while (!waiting_.empty() && waiting_.begin()->first <= read_at + kTick / 2) {
        auto entry = waiting_.extract(waiting_.begin());
        entry.mapped().has_arrived ? Deliver(entry.mapped().bytes)
                                   : Download(entry.key(), std::move(entry.mapped().bytes));
        is_ticking_ = true;
      }
    }
  }

 private:
  struct Packet {
    std::string bytes;
    bool has_arrived;
  };
  struct Links {
    LinkQueue up;
    LinkQueue down;
  };

  Time Now() const { return Time(stopwatch_.elapsed()); }
  static size_t HostAt(const std::string& packet, size_t address) {
    return static_cast<uint8_t>(packet[address + 3]) - 1U;
  }

  Links& LinksAt(const std::string& packet, size_t address) {
    const Host& host = hosts_[HostAt(packet, address)];
    const std::string port = FLAGS_links_by_port ? packet.substr(kPorts + (address - kSource) / 2, 2) : "";
    const Links idle{{host.upload, FLAGS_queue_bytes}, {host.download, FLAGS_queue_bytes}};
    return links_.try_emplace({HostAt(packet, address), port}, idle).first->second;
  }

  void Upload(Time now, std::string packet) {
    const bool is_ours = packet.size() >= kPorts + 4 && packet[0] == 0x45 && HostAt(packet, kSource) < hosts_.size() &&
                         HostAt(packet, kDestination) < hosts_.size();
    if (!is_ours) return;
    const std::optional<Time> sent = LinksAt(packet, kSource).up.Pass(packet.size(), now);
    if (!sent || random_.Chance(FLAGS_loss)) return;
    const Duration delay = hosts_[HostAt(packet, kSource)].delays.at(HostAt(packet, kDestination));
    waiting_.emplace(*sent + delay, Packet{std::move(packet), false});
  }

  void Download(Time now, std::string packet) {
    const std::optional<Time> done = LinksAt(packet, kDestination).down.Pass(packet.size(), now);
    if (done) waiting_.emplace(*done, Packet{std::move(packet), true});
  }

  void Deliver(std::string& packet) const {
    std::swap(packet[kSource + 1], packet[kDestination + 1]);
    Checked(write(device_.get(), packet.data(), packet.size()));
  }

  void Wait(Time read_at) const {
    if (is_ticking_) return std::this_thread::sleep_for(read_at + kTick - Now());
    const Duration time = waiting_.empty() ? 1s : std::max(waiting_.begin()->first - Now(), 0ns);
    const timespec timeout{time / 1s, (time % 1s).count()};
    pollfd readable{device_.get(), POLLIN, 0};
    ppoll(&readable, 1, &timeout, nullptr);
  }

  std::vector<Host> hosts_ = ReadHosts(FLAGS_hosts);
  Descriptor device_ = OpenDevice(FLAGS_device);
  RandomStream random_{std::random_device()()};
  Stopwatch stopwatch_;
  std::map<std::pair<size_t, std::string>, Links> links_;
  std::multimap<Time, Packet> waiting_;
  bool is_ticking_ = false;
};

}  // namespace
}  // namespace manyways

int main(int argc, char** argv) try {
  gflags::ParseCommandLineFlags(&argc, &argv, true);
  // By default, a sleep may last 50 µs longer than it should.
  prctl(PR_SET_TIMERSLACK, 1);
  manyways::Emulator emulator;
  std::puts("ready");
  std::fflush(stdout);
  emulator.Run();
} catch (const std::exception& error) {
  std::fprintf(stderr, "link_emulator: %s\n", error.what());
  return 1;
}
