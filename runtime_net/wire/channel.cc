#include "runtime_net/wire/channel.h"

#include <algorithm>
#include <utility>

namespace manyways {
namespace {

// An unauthenticated peer can make us buffer at most one record before its tag is checked.
constexpr uint32_t kLargestRecord = 64 << 10;
constexpr size_t kLargestIdleBuffer = 256 << 10;

constexpr std::string_view kPurposeOfOffers = "offers";

void Empty(std::string& buffer) {
  buffer.clear();
  if (buffer.capacity() > kLargestIdleBuffer) buffer.shrink_to_fit();
}

// Runs `take` on `kept` followed by `bytes`, and stores in `kept` whatever `take` leaves. Complete units are not
// copied.
template <typename Take>
std::optional<Refusal> Continue(std::string& kept, std::string_view bytes, Take take) {
  const bool joined = !kept.empty();
  if (joined) bytes = kept.append(bytes);
  if (const std::optional<Refusal> refusal = take(bytes)) return refusal;
  if (!joined) {
    kept.assign(bytes);
  } else if (bytes.size() < kept.size()) {
    kept.erase(0, kept.size() - bytes.size());
    if (kept.capacity() > kLargestIdleBuffer + 2 * kept.size()) kept.shrink_to_fit();
  }
  return std::nullopt;
}

}  // namespace

Channel::Channel(const Terms& terms, uint32_t own_member, std::optional<uint32_t> dialed)
    : terms_(terms),
      dials_(dialed.has_value()),
      own_{.protocol = terms.protocol, .from = own_member, .to = dialed.value_or(0)} {
  if (terms.keys != nullptr) {
    own_.protection = Protection::kKey;
    FillWithSecureBytes(own_.challenge);
    if (dials_) {
      MakeOffer();
    } else {
      FillWithSecureBytes(own_.offer);
    }
  }
  if (dials_) outgoing_ = BytesOf(own_);
}

std::optional<Refusal> Channel::Take(std::string_view bytes, Listener& listener) {
  return Continue(raw_, bytes, [&](std::string_view& rest) -> std::optional<Refusal> {
    if (!peer_) {
      if (const auto refusal = TakeHello(rest, listener); refusal || !peer_) return refusal;
    }
    return receiving_ ? TakeRecords(rest, listener) : TakeMessages(rest, listener);
  });
}

std::optional<Refusal> Channel::TakeHello(std::string_view& bytes, Listener& listener) {
  Hello theirs;
  // The fields that have not arrived keep their valid defaults, so another format is refused at its first wrong byte.
  if (!ReadHeader(bytes, theirs)) return own_.signature.Check(theirs.signature);
  bytes.remove_prefix(sizeof theirs);
  if (const auto refusal = Check(theirs)) return refusal;
  peer_ = theirs.from;
  const CipherKey* const offered = dials_ ? nullptr : KeyOfOffer(theirs);
  if (!dials_) {
    own_.to = theirs.from;
    if (offered != nullptr) own_.protection = Protection::kKeyExchange;
    outgoing_ = BytesOf(own_);
  }
  if (terms_.keys == nullptr) return Introduce(listener);
  // A dialer must keep to the key of its offer. If it fell back to its second key, it could agree on that with an
  // acceptor that had not recognised the offer, and the connection would go without a key exchange.
  Prove(offered != nullptr ? *offered : terms_.keys->first, dials_ ? own_ : theirs, dials_ ? theirs : own_);
  return std::nullopt;
}

std::optional<Refusal> Channel::Check(const Hello& theirs) const {
  if (const auto refusal = own_.signature.Check(theirs.signature)) return refusal;
  if (theirs.protocol != own_.protocol) return Refusal{Drop::kMalformed, "is of another protocol"};
  const bool keyed = terms_.keys != nullptr;
  if (keyed != (theirs.protection != Protection::kNone)) {
    return Refusal{Drop::kUnauthentic,
                   keyed ? "uses no key, and this process has one" : "uses a key, and this process has none"};
  }
  if (theirs.protection > (dials_ ? Protection::kKeyExchange : Protection::kKey)) {
    return Refusal{Drop::kMalformed, "is not in our format"};
  }
  const uint32_t wanted = dials_ ? own_.to : theirs.to;
  if (wanted != kOutsider && wanted != (dials_ ? theirs.from : own_.from)) {
    return Refusal{Drop::kUnroutable, "has another member at this port; do all hosts have the same cluster file?"};
  }
  return std::nullopt;
}

// An offer is the tag of an empty message. To a peer without the key, or of release 1, it looks like random bytes.
void Channel::MakeOffer() {
  std::string tag;
  terms_.keys->first.Derive(kPurposeOfOffers).Seal({.session = own_.challenge}, {}, {}, tag);
  std::ranges::copy(tag, own_.offer.begin());
}

const CipherKey* Channel::KeyOfOffer(const Hello& theirs) const {
  if (terms_.keys == nullptr) return nullptr;
  const auto was_made_with = [&](const CipherKey& key) {
    std::string empty;
    return key.Derive(kPurposeOfOffers).Open({.session = theirs.challenge}, {}, BytesOf(theirs.offer), empty);
  };
  const auto& [first, second] = *terms_.keys;
  if (was_made_with(first)) return &first;
  return second && was_made_with(*second) ? &*second : nullptr;
}

void Channel::Prove(const CipherKey& key, const Hello& dialers, const Hello& acceptors) {
  // The keys depend on every byte of both hellos. Bytes recorded on another connection therefore cannot be replayed on
  // this one, and both proofs fail if the offer or its acceptance was removed on its way.
  const std::string hellos = std::string(BytesOf(dialers)).append(BytesOf(acceptors));
  sending_ = {key.Derive((dials_ ? "dialer" : "acceptor") + hellos)};
  receiving_ = {key.Derive((dials_ ? "acceptor" : "dialer") + hellos)};
  if (acceptors.protection == Protection::kKeyExchange) exchange_.emplace(dials_);
  PutRecord(exchange_ ? exchange_->public_key() : std::string_view());
}

std::optional<Refusal> Channel::TakeProof(Listener& listener) {
  const bool agreed = !exchange_ || exchange_->MixInto(record_, sending_->key, receiving_->key);
  exchange_.reset();
  if (!agreed) return Refusal{Drop::kMalformed, "has an invalid public key"};
  return Introduce(listener);
}

std::optional<Refusal> Channel::Introduce(Listener& listener) {
  const std::optional<Refusal> refusal = listener.OnIntroduced(peer_.value_or(kOutsider));
  introduced_ = !refusal;
  return refusal;
}

std::optional<Refusal> Channel::TakeRecords(std::string_view& bytes, Listener& listener) {
  constexpr Refusal kUnauthentic{Drop::kUnauthentic, "was made with another key, or changed on its way"};
  for (uint32_t size = 0; ReadHeader(bytes, size);) {
    const size_t proof_size = exchange_ ? KeyExchange::kPublicKeyBytes : 0;
    if (introduced_ ? size > kLargestRecord : size != proof_size) return kUnauthentic;
    const std::string_view sealed = bytes.substr(sizeof size, size + CipherKey::kTagBytes);
    if (sealed.size() < size + CipherKey::kTagBytes) break;
    if (!receiving_->key.Open({.count = receiving_->records++}, {}, sealed, record_)) return kUnauthentic;
    bytes.remove_prefix(sizeof size + sealed.size());
    const auto take_messages = [&](std::string_view& rest) { return TakeMessages(rest, listener); };
    if (const auto refusal = introduced_ ? Continue(plain_, record_, take_messages) : TakeProof(listener))
      return refusal;
  }
  return std::nullopt;
}

std::optional<Refusal> Channel::TakeMessages(std::string_view& bytes, Listener& listener) const {
  for (Envelope envelope; ReadHeader(bytes, envelope);) {
    if (const auto refusal = envelope.Check(terms_.protocol, terms_.max_message_bytes)) return refusal;
    const std::string_view message = bytes.substr(sizeof envelope, envelope.size);
    if (message.size() < envelope.size) break;
    bytes.remove_prefix(sizeof envelope + message.size());
    if (const auto refusal = listener.OnMessage(envelope, message)) return refusal;
  }
  return std::nullopt;
}

std::string& Channel::Outgoing() {
  if (!introduced_ || waiting_.empty()) return outgoing_;
  if (sending_) {
    for (size_t offset = 0; offset < waiting_.size(); offset += kLargestRecord) {
      PutRecord(std::string_view(waiting_).substr(offset, kLargestRecord));
    }
  } else if (outgoing_.empty()) {
    outgoing_.swap(waiting_);
  } else {
    outgoing_ += waiting_;
  }
  Empty(waiting_);
  return outgoing_;
}

void Channel::PutRecord(std::string_view bytes) {
  outgoing_ += BytesOf(static_cast<uint32_t>(bytes.size()));
  sending_->key.Seal({.count = sending_->records++}, {}, bytes, outgoing_);
}

}  // namespace manyways
