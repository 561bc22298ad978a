#include "runtime_net/wire/datagram_guard.h"

#include <bit>

#include "api/message.h"

namespace manyways {
namespace {

constexpr Duration kGreetEvery = 100ms;
constexpr uint32_t kGreetingsPerRetryByNumbers = 3;
constexpr Duration kLongestWait = 1s;
constexpr size_t kMaxWaitingForOne = 4096;
constexpr size_t kMaxWaiting = 16384;
// The limit on peers and replay windows together. Only holders of the key, and our own nodes, can add entries.
constexpr size_t kMaxRemembered = 1 << 18;

ClusterKeys KeysForDatagrams(const ClusterKeys& keys) {
  constexpr std::string_view kPurpose = "datagrams";
  ClusterKeys derived{keys.first.Derive(kPurpose)};
  if (keys.second) derived.second = keys.second->Derive(kPurpose);
  return derived;
}

}  // namespace

DatagramGuard::DatagramGuard(const ClusterKeys& keys, uint64_t self, Listener listener)
    : keys_(KeysForDatagrams(keys)), self_(self), listener_(std::move(listener)) {
  constexpr size_t kIpv6AndUdpHeaders = 48;
  static_assert(kIpv6AndUdpHeaders + sizeof(Header) + sizeof(Envelope) + kMaxDatagramBytes + CipherKey::kTagBytes <=
                1500);
  BeginAfresh();
}

void DatagramGuard::Send(const Path& path, std::string_view message, Time now) {
  if (peers_.size() + windows_.size() >= kMaxRemembered) BeginAfresh();
  Peer& peer = peers_[path.peer];
  if (peer.session != 0) return EmitMessage(path, peer, message);
  Release(peer, now);
  if (waiting_ == kMaxWaiting && now >= peer.greet_at) {
    for (auto& [name, other] : peers_) Release(other, now);
  }
  if (peer.waiting.size() < kMaxWaitingForOne && waiting_ < kMaxWaiting) {
    peer.waiting.push_back({path, std::string(message), now});
    ++waiting_;
  } else {
    listener_.on_lost();
  }
  if (now < peer.greet_at) return;
  peer.greet_at = now + kGreetEvery;
  GreetStranger(path);
}

void DatagramGuard::GreetStranger(const Path& path) {
  Peer& peer = peers_[path.peer];
  if (peer.session != 0) return;
  Greet(path);
  // There may be a NAT on the way that the cluster file does not tell of.
  if (++peer.greetings % kGreetingsPerRetryByNumbers != 0 || path.is_translated || !path.members) return;
  Path translated = path;
  translated.is_translated = true;
  Greet(translated);
}

void DatagramGuard::Introduce(const Path& path, std::string_view message) {
  Peer& peer = peers_[path.peer];
  if (peer.session != 0) return EmitMessage(path, peer, message);
  peer.introduction = message;
  Greet(path);
}

void DatagramGuard::ForgetIntroductions() {
  for (auto& [name, peer] : peers_) peer.introduction.clear();
}

std::optional<DatagramGuard::Claim> DatagramGuard::ClaimOf(std::string_view datagram) {
  Header header;
  if (!ReadHeader(datagram, header) || Header().signature.Check(header.signature)) return std::nullopt;
  const uint32_t number = header.member & ~kByNumbers;
  return number != 0 ? std::optional(Claim{number - 1, header.kind == Kind::kGreeting}) : std::nullopt;
}

std::optional<Refusal> DatagramGuard::Open(const Path& path, std::string_view datagram, Time now,
                                           std::optional<std::string_view>& message) {
  if (datagram.starts_with("MW")) return Refusal{Drop::kUnauthentic, "uses no key, and this process has one"};
  Header header;
  if (!ReadHeader(datagram, header)) return Refusal{Drop::kMalformed, "is not in our format"};
  if (const auto refusal = Header().signature.Check(header.signature)) return refusal;
  if (!Unseal(path, header, datagram.substr(sizeof header))) {
    return Refusal{Drop::kUnauthentic, "was made with another key, or changed on its way"};
  }
  if (peers_.size() + windows_.size() >= kMaxRemembered) BeginAfresh();
  Path back = path;
  back.is_translated = path.is_translated || (header.member & kByNumbers) != 0;
  if (header.receiver != FrontOf(session_)) {
    if (header.kind != Kind::kAnswer) Emit(back, Kind::kAnswer, FrontOf(header.sender), {});
    if (header.kind == Kind::kGreeting) return std::nullopt;
    return Refusal{Drop::kReplayed, "was meant for an earlier process at this address"};
  }
  if (!windows_[{header.sender, path.socket}].Accept(header.count)) {
    return Refusal{Drop::kReplayed, "has been here before"};
  }
  Learn(back, header, now);
  if (header.kind == Kind::kMessage) message = incoming_;
  return std::nullopt;
}

uint64_t DatagramGuard::FrontOf(const Session& session) {
  return std::bit_cast<std::array<uint64_t, 2>>(session).front();
}

// Both ends are authenticated, so a datagram cannot be passed off as another member's or redirected to another.
std::string DatagramGuard::ContextOf(const Header& header, const Path& path, bool is_outgoing) {
  std::string context(BytesOf(header));
  const auto add = [&](const auto& local, const auto& remote) {
    return context.append(BytesOf(is_outgoing ? local : remote)).append(BytesOf(is_outgoing ? remote : local));
  };
  return (header.member & kByNumbers) != 0 && path.members ? add(path.members->local, path.members->remote)
                                                           : add(path.local, path.remote);
}

bool DatagramGuard::Unseal(const Path& path, const Header& header, std::string_view sealed) {
  const CipherKey::Nonce nonce{header.sender, header.count};
  const std::string context = ContextOf(header, path, /*is_outgoing=*/false);
  return keys_.first.Open(nonce, context, sealed, incoming_) ||
         (keys_.second && keys_.second->Open(nonce, context, sealed, incoming_));
}

void DatagramGuard::Emit(const Path& path, Kind kind, uint64_t receiver, std::string_view message) {
  const uint32_t member = path.members ? (path.members->local + 1) | (path.is_translated ? kByNumbers : 0) : 0;
  const Header header{.kind = kind, .member = member, .sender = session_, .count = ++sent_, .receiver = receiver};
  outgoing_.assign(BytesOf(header));
  keys_.first.Seal({session_, sent_}, ContextOf(header, path, /*is_outgoing=*/true), message, outgoing_);
  listener_.emit(path, outgoing_);
}

void DatagramGuard::EmitMessage(Path path, const Peer& peer, std::string_view message) {
  path.is_translated = path.is_translated || peer.is_translated;
  Emit(path, Kind::kMessage, peer.session, message);
}

void DatagramGuard::Learn(const Path& path, const Header& header, Time now) {
  Peer& peer = peers_[path.peer];
  peer.is_translated = (header.member & kByNumbers) != 0;
  if (std::exchange(peer.session, FrontOf(header.sender)) == FrontOf(header.sender)) return;
  // The peer cannot tell our greeting from a replayed one, so it learns our session only from an answer.
  if (header.kind == Kind::kAnswer) Emit(path, Kind::kAnswer, peer.session, {});
  if (!peer.introduction.empty()) EmitMessage(path, peer, std::exchange(peer.introduction, {}));
  Release(peer, now);
}

void DatagramGuard::Release(Peer& peer, Time now) {
  for (; !peer.waiting.empty(); peer.waiting.pop_front(), --waiting_) {
    const Waiting& waiting = peer.waiting.front();
    if (now - waiting.since > kLongestWait) {
      listener_.on_lost();
    } else if (peer.session != 0) {
      EmitMessage(waiting.path, peer, waiting.message);
    } else {
      return;
    }
  }
}

// Replay windows can safely be forgotten only together with the session that they protect, so this draws a new session.
void DatagramGuard::BeginAfresh() {
  for (; waiting_ > 0; --waiting_) listener_.on_lost();
  peers_.clear();
  windows_.clear();
  FillWithSecureBytes(session_);
  peers_[self_].session = FrontOf(session_);
}

}  // namespace manyways
