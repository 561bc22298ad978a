#include "runtime_net/cluster.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <fmt/ostream.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "base/errors.h"
#include "base/text/member_list.h"
#include "base/text/printable.h"
#include "base/text/suggestion.h"
#include "formats/proto_text/proto_text.h"
#include "runtime_net/cluster.pb.h"
#include "runtime_net/io/sockets.h"

namespace manyways {
namespace {

constexpr int kUnplaced = -1;

bool IsPlainName(std::string_view text) {
  const auto is_allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '.' || c == '_' || c == '-'; };
  return !text.empty() && std::ranges::all_of(text, is_allowed);
}

// The resolver would take "10.1" and "0x7f.1" for addresses, which is never what was meant.
bool IsMachineName(const std::string& text) {
  in_addr unused{};
  return IsPlainName(text) && text.find_first_not_of("0123456789.") != std::string::npos &&
         inet_aton(text.c_str(), &unused) == 0;
}

// The limit keeps a mistyped number from taking all memory.
constexpr uint32_t kMaxGrownMembers = 65'536;

class ClusterFile {
 public:
  ClusterFile(std::string_view text, std::string_view file, Cluster::Size size)
      : reader_(config_), file_(file), size_(size), host_of_(size.members, kUnplaced) {
    reader_.Read(text, file);
    if (config_.hosts().empty()) throw InputError(fmt::format("{}: lists no hosts", file));
    for (int host = 0; host < config_.hosts_size(); ++host) {
      CheckName(host);
      PlaceListedMembers(host);
    }
    PlaceRemainingMembers();
    for (int host = 0; host < config_.hosts_size(); ++host) hosts_.push_back(ReadHost(host));
    for (uint32_t member = 0; member < host_of_.size(); ++member) {
      if (host_of_[member] != kUnplaced) hosts_[host_of_[member]].members.push_back(member);
    }
    const auto numeric = std::ranges::find_if(hosts_, [](const Cluster::Host& host) { return host.machine.empty(); });
    if (numeric != hosts_.end()) RequireReachableFrom({numeric->ip.ip, numeric->port}, /*both_ways=*/true);
    CheckPorts();
  }

  Cluster SeenFrom(std::string_view name) const {
    const auto own = std::ranges::find(names_, name);
    if (own == names_.end()) {
      throw InputError(fmt::format("--host: {} has no host {}{}", file_, Quoted(name), DidYouMean(name, names_)));
    }
    return {.hosts = hosts_,
            .own_index = static_cast<size_t>(own - names_.begin()),
            .members = static_cast<uint32_t>(host_of_.size()),
            .size = size_};
  }

  void RequireSameSockets(const Cluster::Host& running, const Endpoint& listening) const {
    const auto host = static_cast<int>(std::ranges::find(names_, running.name) - names_.begin());
    if (host == config_.hosts_size()) {
      throw InputError(fmt::format("{}: no longer has this host, {}; to remove a host, stop it", file_, running.name));
    }
    const Cluster::Host& next = hosts_[host];
    const auto require = [&](bool is_same, std::string_view part) {
      if (!is_same) Refuse(host, part, "cannot change while this host runs; restart it");
    };
    require(next.members == running.members, "members");
    require(next.listen_ip == running.listen_ip, "listen_address");
    require(next.listen_port == running.listen_port, "listen_port");
    require(next.listen_ip || (next.machine == running.machine && next.ip == running.ip), "address");
    require(next.listen_port != 0 || next.port == running.port, "port");
    RequireReachableFrom(listening, /*both_ways=*/false);
  }

 private:
  std::string PlaceOf(int host, std::string_view part) const {
    const std::string path = fmt::format("hosts[{}].{}", host, part);
    return fmt::format("{}: {}", reader_.PlaceOf(path), path);
  }

  [[noreturn]] void Refuse(int host, std::string_view part, std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", PlaceOf(host, part), cause));
  }

  // The name becomes part of the trace's file names.
  void CheckName(int host) {
    const std::string& name = config_.hosts(host).name();
    if (!IsPlainName(name)) {
      Refuse(host, "name", "must be made of letters, digits, '.', '_' and '-'");
    }
    if (std::ranges::count(names_, name) != 0) Refuse(host, "name", Quoted(name) + " is used twice");
    names_.push_back(name);
  }

  void PlaceListedMembers(int host) {
    const uint32_t most = std::max(size_.members, kMaxGrownMembers);
    try {
      for (const uint32_t member : ParseMemberList(config_.hosts(host).members(), most)) {
        if (member >= size_.members && !size_.can_grow) {
          Refuse(host, "members",
                 fmt::format("there is no member {}; the scenario has {}, and with churn it cannot grow", member,
                             size_.members));
        }
        if (member >= host_of_.size()) host_of_.resize(member + 1, kUnplaced);
        if (host_of_[member] != kUnplaced) Refuse(host, "members", fmt::format("member {} is listed twice", member));
        host_of_[member] = host;
      }
    } catch (const std::invalid_argument& cause) {
      // ParseMemberList() would give the limit as the scenario's size.
      const bool is_too_high = std::string_view(cause.what()).starts_with("there is no member");
      Refuse(host, "members", is_too_high ? fmt::format("a member's number must be below {}", most) : cause.what());
    }
  }

  void PlaceRemainingMembers() {
    std::vector<int> open_hosts;
    for (int host = 0; host < config_.hosts_size(); ++host) {
      if (config_.hosts(host).members().empty()) open_hosts.push_back(host);
    }
    if (open_hosts.empty()) return;
    // Only the scenario's own members are shared out, so that adding a member moves no other.
    const size_t remaining = std::count(host_of_.begin(), host_of_.begin() + size_.members, kUnplaced);
    size_t placed = 0;
    for (uint32_t member = 0; member < size_.members; ++member) {
      if (host_of_[member] == kUnplaced) host_of_[member] = open_hosts[placed++ * open_hosts.size() / remaining];
    }
  }

  Cluster::Host ReadHost(int index) const {
    const config::Host& given = config_.hosts(index);
    Cluster::Host host{.name = given.name(),
                       .port = static_cast<uint16_t>(given.port()),
                       .listen_port = static_cast<uint16_t>(given.listen_port()),
                       .place = PlaceOf(index, "address")};
    if (const std::optional<Endpoint> ip = ParseIp(given.address())) {
      if (IsWildcard(*ip) || IsLinkLocal(*ip)) Refuse(index, "address", "must be one that the other hosts can send to");
      host.ip = *ip;
    } else if (IsMachineName(given.address())) {
      host.machine = given.address();
    } else {
      Refuse(index, "address", Quoted(given.address()) + " is neither a machine's name nor an IPv4 or IPv6 address");
    }
    if (host.port == 0) Refuse(index, "port", "is missing");
    if (given.listen_address().empty()) return host;
    host.listen_ip = ParseIp(given.listen_address());
    if (!host.listen_ip) {
      Refuse(index, "listen_address", Quoted(given.listen_address()) + " is not an IPv4 or IPv6 address");
    }
    if (host.machine.empty() && host.listen_ip->is_ipv4() != host.ip.is_ipv4()) {
      Refuse(index, "listen_address", "IPv4 and IPv6 cannot be mixed");
    }
    return host;
  }

  // A name is checked when it has been looked up.
  void RequireReachableFrom(const Endpoint& from, bool both_ways) const {
    for (int host = 0; host < config_.hosts_size(); ++host) {
      if (!hosts_[host].machine.empty()) continue;
      const Endpoint to{hosts_[host].ip.ip, hosts_[host].port};
      if (to.is_ipv4() != from.is_ipv4()) Refuse(host, "address", "IPv4 and IPv6 cannot be mixed");
      if (IsLoopback(to) == IsLoopback(from) || (IsLoopback(to) && !both_ways)) continue;
      Refuse(host, "address",
             fmt::format("{} and {} cannot reach each other, since just one is on loopback", fmt::streamed(from),
                         fmt::streamed(to)));
    }
  }

  void CheckPorts() const {
    std::map<std::tuple<std::string, Endpoint, size_t>, int> users;
    for (int index = 0; index < config_.hosts_size(); ++index) {
      const Cluster::Host& host = hosts_[index];
      for (const auto& [part, first] : {std::pair("port", host.port), std::pair("listen_port", host.listen_port)}) {
        if (first + host.members.size() > UINT16_MAX + 1) Refuse(index, part, "its members' ports run past 65535");
      }
      for (size_t port = host.port; port < host.port + host.members.size(); ++port) {
        const auto [user, is_new] = users.emplace(std::tuple(host.machine, host.ip, port), index);
        if (!is_new) Refuse(index, "port", fmt::format("port {} is also one of host {}'s", port, names_[user->second]));
      }
    }
  }

  config::Cluster config_;
  ProtoTextReader reader_;
  std::string file_;
  Cluster::Size size_;
  std::vector<std::string> names_;
  std::vector<int> host_of_;  // By member.
  std::vector<Cluster::Host> hosts_;
};

}  // namespace

Cluster Cluster::Alone(uint32_t members) {
  Host host{.name = "local", .ip = Endpoint::Ipv4(INADDR_LOOPBACK, 0), .members = std::vector<uint32_t>(members)};
  std::iota(host.members.begin(), host.members.end(), 0);
  return {.hosts = {host}, .members = members, .size = {members}};
}

Cluster Cluster::Parse(std::string_view text, std::string_view file, std::string_view host, Size size) {
  return ClusterFile(text, file, size).SeenFrom(host);
}

Cluster Cluster::ParseAgain(std::string_view text, std::string_view file, const Endpoint& listening) const {
  const ClusterFile next(text, file, size);
  next.RequireSameSockets(own(), listening);
  return next.SeenFrom(own().name);
}

}  // namespace manyways
