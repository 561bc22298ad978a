#include "runtime_net/datagram_sockets.h"

#include <utility>
#include <vector>

namespace manyways {
namespace {

// A host that has moved is found by its greeting, so it must not give up after one that was lost.
constexpr Duration kGreetAgainAfter = 1s;
// The hosts read a new file one after another, and disagree until the last has done so.
constexpr Duration kTimeToReadAgain = 10s;

}  // namespace

DatagramSockets::DatagramSockets(const NetSetup& setup, LocalNodes& nodes)
    : setup_(setup),
      nodes_(nodes),
      uses_codec_(setup.uses_codec()),
      queues_(setup.driver, nodes, setup.roster.scenario().config().connections().queue_bytes()),
      agreement_(setup),
      moves_(setup.addresses, setup.protocol, [this](uint32_t member, const Endpoint& to, std::string_view message) {
        if (setup_.CanReach(0, to)) guard_->Send(PathTo(0, Address::Member(member), to), message, nodes_.Now());
      }) {
  if (setup.keys == nullptr || setup.cluster.own_members().empty()) return;
  const auto emit = [this](const DatagramGuard::Path& path, std::string_view datagram) {
    queues_.Send(path.socket, path.remote, datagram);
  };
  guard_.emplace(*setup.keys, setup.addresses[setup.MemberAt(0)].host,
                 DatagramGuard::Listener{emit, [this] { nodes_.NoteDrop(Drop::kLost); }});
}

void DatagramSockets::Add(uint32_t index, Descriptor socket) {
  setup_.driver.Receive(std::move(socket), [this, index](const Endpoint& from, std::string_view datagram) {
    if (!nodes_.BeginTurn()) return;
    if (const auto refusal = Take(index, from, datagram)) nodes_.NoteRefusal("a datagram from", from, *refusal);
    nodes_.EndTurn();
  });
}

std::vector<Address> DatagramSockets::OtherHosts() const {
  const Cluster& cluster = setup_.hosts.cluster();
  std::vector<Address> firsts;
  if (cluster.own_members().empty()) return firsts;
  for (const Cluster::Host& host : cluster.hosts) {
    if (&host == &cluster.own() || host.members.empty()) continue;
    const Address first = Address::Member(host.members.front());
    if (setup_.CanReach(0, setup_.addresses.RouteTo(first))) firsts.push_back(first);
  }
  return firsts;
}

void DatagramSockets::GreetHosts() {
  for (const Address host : OtherHosts()) Introduce(0, host, setup_.addresses.RouteTo(host), agreement_.introduction());
  greet_at_ = nodes_.Now() + kGreetAgainAfter;
}

void DatagramSockets::NoteNewFile() {
  agreement_.Update();
  if (guard_) guard_->ForgetIntroductions();
  introduce_at_ = nodes_.Now() + kTimeToReadAgain;
}

void DatagramSockets::Advance() {
  if (nodes_.Now() >= introduce_at_) {
    introduce_at_ = Time::max();
    GreetHosts();
  }
  if (!guard_) return;
  moves_.Advance(nodes_.Now());
  if (nodes_.Now() < greet_at_) return;
  greet_at_ = nodes_.Now() + kGreetAgainAfter;
  for (const Address host : OtherHosts()) guard_->GreetStranger(PathTo(0, host, setup_.addresses.RouteTo(host)));
}

void DatagramSockets::Send(uint32_t index, Address to, const Envelope& envelope, std::string_view message) {
  const Endpoint destination = setup_.addresses.RouteTo(to);
  if (!setup_.CanReach(index, destination)) return nodes_.NoteDrop(Drop::kUnroutable);
  if (!uses_codec_) {
    outgoing_.clear();
    envelope.Serialize(message, outgoing_);
    message = outgoing_;
  }
  if (!guard_) return queues_.Send(index, destination, message);
  guard_->Send(PathTo(index, to.is_member() ? to : setup_.addresses.SenderAt(destination), destination), message,
               nodes_.Now());
}

DatagramGuard::Path DatagramSockets::PathTo(uint32_t index, Address address, const Endpoint& endpoint) const {
  const uint32_t own = setup_.MemberAt(index);
  const AddressBook::Entry& local = setup_.addresses[own];
  if (!address.is_member()) return {address.bits(), index, local.endpoint, endpoint};
  const AddressBook::Entry& remote = setup_.addresses[address.member()];
  return {.peer = remote.host,
          .socket = index,
          .local = local.endpoint,
          .remote = endpoint,
          .members = DatagramGuard::Members{own, address.member()},
          .is_translated = local.listens_elsewhere || remote.listens_elsewhere};
}

void DatagramSockets::Introduce(uint32_t index, Address to, const Endpoint& endpoint, std::string_view introduction) {
  if (!guard_) return queues_.Send(index, endpoint, introduction);
  guard_->Introduce(PathTo(index, to, endpoint), introduction);
}

std::optional<Refusal> DatagramSockets::Open(uint32_t index, const Endpoint& from, std::string_view datagram,
                                             Address& sender, std::optional<std::string_view>& message) {
  const std::optional<DatagramGuard::Claim> claim = DatagramGuard::ClaimOf(datagram);
  const bool is_from_elsewhere = claim && sender != Address::Member(claim->member);
  const auto false_claim = is_from_elsewhere ? RefuseFromElsewhere(setup_.addresses, claim->member) : std::nullopt;
  if (is_from_elsewhere && !false_claim) sender = Address::Member(claim->member);
  if (!sender) return false_claim.value_or(kFromIpv6Outsider);
  const DatagramGuard::Path path = PathTo(index, sender, from);
  const std::optional<Refusal> refusal = guard_->Open(path, datagram, nodes_.Now(), message);
  if (false_claim) {
    // The sender has another cluster file, which its introduction will show to both hosts.
    if (message && !agreement_.IsIntroduction(*message)) message.reset();
    return false_claim;
  }
  if (refusal || !claim) return refusal;
  if (!claim->is_greeting) moves_.NoteDatagram(claim->member, from, nodes_.Now());
  std::optional<std::string> answer;
  if (message && moves_.Hear(claim->member, *message, answer)) message.reset();
  if (answer) guard_->Send(path, *answer, nodes_.Now());
  return std::nullopt;
}

std::optional<Refusal> DatagramSockets::Take(uint32_t index, const Endpoint& from, std::string_view datagram) {
  Address sender = setup_.addresses.SenderAt(from);
  if (guard_) {
    std::optional<std::string_view> opened;
    const auto refusal = Open(index, from, datagram, sender, opened);
    if (!opened) return refusal;
    datagram = *opened;
  }
  if (const auto heard = agreement_.Hear(sender, from, datagram); heard != Agreement::Heard::kSomethingElse) {
    if (heard == Agreement::Heard::kToBeAnswered) Introduce(index, sender, from, agreement_.answer());
    if (guard_ || sender.is_member()) return std::nullopt;
    setup_.hosts.Doubt();
    return Refusal{Drop::kUnauthentic,
                   "introduces a host at an address that no member has here; without --key_file, that host is an "
                   "outsider until its name or the cluster file leads there"};
  }
  if (!sender) return kFromIpv6Outsider;
  Envelope envelope;
  if (!uses_codec_) {
    if (const auto refusal = envelope.Parse(datagram, setup_.protocol)) return refusal;
  } else if (datagram.size() > kMaxDatagramBytes) {
    return Refusal{Drop::kMalformed, "is over the size limit"};
  }
  nodes_.DeliverMessage(index, sender, false, envelope, datagram);
  return std::nullopt;
}

}  // namespace manyways
