// Checks Channel against a second implementation of a keyed connection, which follows docs/wire.md and shares no code
// with the first. It also stands in for release 1, so its bytes without a key exchange must never change.

#include <gtest/gtest.h>
#include <sodium.h>

#include <array>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime_net/wire/channel.h"

namespace manyways {
namespace {

namespace reference {

constexpr std::string_view kKeyFile = "0123456789abcdef0123456789abcdef";
constexpr uint32_t kProtocolHash = 5;
constexpr size_t kHelloBytes = 48;

uint8_t* Data(std::string& bytes) { return reinterpret_cast<uint8_t*>(bytes.data()); }
const uint8_t* View(std::string_view bytes) { return reinterpret_cast<const uint8_t*>(bytes.data()); }

std::string LittleEndian(uint64_t number, size_t size) {
  std::string bytes;
  for (; bytes.size() < size; number >>= 8) bytes += static_cast<char>(number);
  return bytes;
}

std::string RandomBytes(size_t size) {
  std::string bytes(size, 0);
  randombytes_buf(bytes.data(), size);
  return bytes;
}

std::string Blake2b(std::string_view text, std::string_view key = {}) {
  std::string hash(32, 0);
  crypto_generichash(Data(hash), hash.size(), View(text), text.size(), View(key), key.size());
  return hash;
}

std::string Sealed(std::string_view key, std::string_view nonce, std::string_view text) {
  std::string sealed(text.size() + 16, 0);
  crypto_aead_xchacha20poly1305_ietf_encrypt(Data(sealed), nullptr, View(text), text.size(), nullptr, 0, nullptr,
                                             View(nonce), View(key));
  return sealed;
}

std::string OfferFor(const std::string& challenge) {
  return Sealed(Blake2b("offers", Blake2b(kKeyFile)), challenge + LittleEndian(0, 8), "");
}

// The records of one direction.
struct Records {
  Records() = default;
  Records(const std::string& sender, const std::string& hellos) : key(Blake2b(sender + hellos, Blake2b(kKeyFile))) {}

  std::string NextNonce() { return std::string(16, 0) + LittleEndian(count++, 8); }
  std::string Write(std::string_view text) { return LittleEndian(text.size(), 4) + Sealed(key, NextNonce(), text); }
  // Takes a record of less than 256 bytes off the front of `bytes`. Returns nothing unless the key opens it.
  std::optional<std::string> Read(std::string& bytes) {
    if (bytes.empty()) return std::nullopt;
    std::string text(View(bytes)[0], 0);
    const std::string sealed = bytes.substr(4, text.size() + 16);
    bytes.erase(0, 4 + sealed.size());
    if (crypto_aead_xchacha20poly1305_ietf_decrypt(Data(text), nullptr, nullptr, View(sealed), sealed.size(), nullptr,
                                                   0, View(NextNonce()), View(key)) != 0) {
      return std::nullopt;
    }
    return text;
  }

  std::string key;
  uint64_t count = 0;
};

// Member 1 if it dials, and member 2 if it accepts. It sends `message` once the other end has proved itself.
struct Peer {
  Peer(bool is_dialer, bool knows_exchange, std::string first_message)
      : dials(is_dialer), exchanges(knows_exchange), message(std::move(first_message)) {
    crypto_kx_keypair(Data(public_key), Data(secret_key));
    if (dials) output = hello = Hello(1);
  }

  std::string Hello(char protection) const {
    const std::string challenge = RandomBytes(16);
    return std::string("MC\1") + protection + LittleEndian(kProtocolHash, 4) + LittleEndian(dials ? 1 : 2, 4) +
           LittleEndian(dials ? 2 : 1, 4) + challenge + (dials && exchanges ? OfferFor(challenge) : RandomBytes(16));
  }

  void TakeHello(const std::string& theirs) {
    exchanges = exchanges && (dials ? theirs[3] == 2 : theirs.substr(32) == OfferFor(theirs.substr(16, 16)));
    const char protection = exchanges ? 2 : 1;
    ASSERT_EQ(theirs.substr(0, 4), std::string("MC\1") + (dials ? protection : '\1'));
    if (!dials) output = hello = Hello(protection);
    const std::string hellos = dials ? hello + theirs : theirs + hello;
    sending = {dials ? "dialer" : "acceptor", hellos};
    receiving = {dials ? "acceptor" : "dialer", hellos};
    output += sending.Write(exchanges ? public_key : "");
  }

  void TakeProof(const std::string& proof) {
    ASSERT_EQ(proof.size(), exchanges ? 32 : 0);
    if (exchanges) {
      std::string rx(32, 0);
      std::string tx(32, 0);
      const auto agree = dials ? crypto_kx_client_session_keys : crypto_kx_server_session_keys;
      ASSERT_EQ(agree(Data(rx), Data(tx), View(public_key), View(secret_key), View(proof)), 0);
      sending.key = Blake2b(tx, sending.key);
      receiving.key = Blake2b(rx, receiving.key);
    }
    output += sending.Write(std::string("MW\1\0", 4) + LittleEndian(kProtocolHash, 4) + LittleEndian(0, 4) +
                            LittleEndian(message.size(), 4) + std::string(32, 0) + message);
  }

  // `bytes` must end where a hello or a record does.
  void Take(std::string bytes) {
    if (receiving.key.empty() && !bytes.empty()) {
      TakeHello(bytes.substr(0, kHelloBytes));
      bytes.erase(0, kHelloBytes);
    }
    while (!bytes.empty() && !testing::Test::HasFatalFailure()) {
      const std::optional<std::string> text = receiving.Read(bytes);
      ASSERT_TRUE(text);
      if (receiving.count == 1) {
        TakeProof(*text);
      } else {
        received = text->substr(48);
      }
    }
  }
  std::string Output() { return std::exchange(output, {}); }

  bool dials;
  bool exchanges;
  std::string message;
  std::string public_key = std::string(32, 0);
  std::string secret_key = std::string(32, 0);
  std::string hello;
  Records sending;
  Records receiving;
  std::string output;
  std::string received;
};

}  // namespace reference

const ClusterKeys kSameKey = {CipherKey::FromText(reference::kKeyFile, "key")};

// A Channel with the interface of reference::Peer.
struct RealPeer final : Channel::Listener {
  RealPeer(bool dials, std::string_view message, const ClusterKeys& keys = kSameKey)
      : channel({reference::kProtocolHash, 1000, &keys}, dials ? 1 : 2, dials ? std::optional(2U) : std::nullopt) {
    channel.Put({.protocol = reference::kProtocolHash}, message);
  }

  std::optional<Refusal> OnIntroduced(uint32_t /*member*/) override { return std::nullopt; }
  std::optional<Refusal> OnMessage(const Envelope& /*envelope*/, std::string_view message) override {
    received = message;
    return std::nullopt;
  }

  void Take(std::string_view bytes) {
    if (!refused) refused = channel.Take(bytes, *this);
  }
  std::string Output() { return std::exchange(channel.Outgoing(), {}); }

  Channel channel;
  std::optional<Refusal> refused;
  std::string received;
};

// Returns what each of the two wrote.
template <typename One, typename Other>
std::array<std::string, 2> Connect(One& one, Other& other) {
  std::array<std::string, 2> recording;
  for (int turn = 0; turn < 3; ++turn) {
    const std::string there = one.Output();
    other.Take(there);
    const std::string back = other.Output();
    one.Take(back);
    recording[0] += there;
    recording[1] += back;
  }
  return recording;
}

// Opens the first two records of each direction with what the cluster's key gives. The dialer's come first.
std::vector<std::optional<std::string>> Eavesdrop(const std::array<std::string, 2>& recording) {
  using reference::kHelloBytes;
  const std::string hellos = recording[0].substr(0, kHelloBytes) + recording[1].substr(0, kHelloBytes);
  std::vector<std::optional<std::string>> opened;
  for (size_t side = 0; side < 2; ++side) {
    reference::Records records(side == 0 ? "dialer" : "acceptor", hellos);
    std::string bytes = recording[side].substr(kHelloBytes);
    for (int record = 0; record < 2; ++record) opened.push_back(records.Read(bytes));
  }
  return opened;
}

TEST(ReferenceEndTest, APeerOfRelease1MayDialOrAcceptEvenWhileWeHoldASecondKey) {
  const ClusterKeys two_keys = {kSameKey.first, kSameKey.first.Derive("another")};
  for (const ClusterKeys* keys : {&kSameKey, &two_keys}) {
    for (const bool dials : {false, true}) {
      RealPeer ours(dials, "ours", *keys);
      reference::Peer theirs(!dials, false, "theirs");
      Connect(ours, theirs);
      EXPECT_EQ(ours.received, "theirs") << dials;
      EXPECT_EQ(theirs.received, "ours") << dials;
    }
  }
}

TEST(ReferenceEndTest, TheKeyExchangeIsAsDocumented) {
  for (const bool dials : {false, true}) {
    RealPeer ours(dials, "ours");
    reference::Peer theirs(!dials, true, "theirs");
    Connect(ours, theirs);
    EXPECT_TRUE(theirs.exchanges) << dials;
    EXPECT_EQ(ours.received, "theirs") << dials;
    EXPECT_EQ(theirs.received, "ours") << dials;
  }
}

TEST(ReferenceEndTest, APublicKeyThatWouldMakeTheSecretKnownIsRefused) {
  for (const bool dials : {false, true}) {
    RealPeer ours(dials, "ours");
    reference::Peer theirs(!dials, true, "theirs");
    theirs.public_key.assign(32, 0);
    Connect(ours, theirs);
    ASSERT_TRUE(ours.refused);
    EXPECT_EQ(ours.refused->reason, "has an invalid public key");
    EXPECT_EQ(ours.received + theirs.received, "");
  }
}

TEST(ReferenceEndTest, TheClustersKeyOpensARecordingWithRelease1) {
  RealPeer dialer(true, "question");
  reference::Peer acceptor(false, false, "answer");
  const auto opened = Eavesdrop(Connect(dialer, acceptor));
  EXPECT_TRUE(opened[1].value_or("").ends_with("question"));
  EXPECT_TRUE(opened[3].value_or("").ends_with("answer"));
}

TEST(ReferenceEndTest, AfterAKeyExchangeTheClustersKeyOpensOnlyPublicKeysThatAreUsedOnce) {
  std::set<std::string> public_keys;
  for (int connection = 0; connection < 3; ++connection) {
    RealPeer dialer(true, "question");
    RealPeer acceptor(false, "answer");
    const auto opened = Eavesdrop(Connect(dialer, acceptor));
    EXPECT_EQ(acceptor.received + dialer.received, "questionanswer");
    EXPECT_FALSE(opened[1] || opened[3]);
    ASSERT_TRUE(opened[0] && opened[2]);
    public_keys.insert({*opened[0], *opened[2]});
  }
  EXPECT_EQ(public_keys.size(), 6);
}

}  // namespace
}  // namespace manyways
