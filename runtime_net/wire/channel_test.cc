#include "runtime_net/wire/channel.h"

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "api/random.h"
#include "base/refusal.h"

namespace manyways {
namespace {

constexpr uint32_t kProtocol = 5;
const ClusterKeys kKey = {CipherKey::FromText(std::string(32, 'k'), "key")};
const ClusterKeys kOtherKey = {CipherKey::FromText(std::string(32, 'o'), "key")};

struct End final : Channel::Listener {
  End(const ClusterKeys* key, uint32_t member, std::optional<uint32_t> dialed = std::nullopt,
      uint32_t protocol = kProtocol)
      : channel({protocol, 1 << 20, key}, member, dialed) {}

  std::optional<Refusal> OnIntroduced(uint32_t member) override {
    peer = member;
    return std::nullopt;
  }
  std::optional<Refusal> OnMessage(const Envelope& /*envelope*/, std::string_view message) override {
    received.emplace_back(message);
    return std::nullopt;
  }

  void Send(std::string_view message) { channel.Put({.protocol = kProtocol}, message); }
  std::string Output() { return std::exchange(channel.Outgoing(), {}); }
  void Take(std::string_view bytes) {
    if (!reason.empty()) return;
    if (const auto refusal = channel.Take(bytes, *this)) reason = refusal->reason;
  }

  Channel channel;
  std::optional<uint32_t> peer;
  std::vector<std::string> received;
  std::string reason;
};

// Returns all that the dialer wrote.
std::string Converse(End& dialer, End& acceptor) {
  std::string recording;
  for (int turn = 0; turn < 3; ++turn) {
    const std::string bytes = dialer.Output();
    recording += bytes;
    acceptor.Take(bytes);
    dialer.Take(acceptor.Output());
  }
  return recording;
}

TEST(ChannelTest, MessagesSurviveBeingCutAnywhere) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    RandomStream random(seed);
    const ClusterKeys* const key = seed % 2 == 0 ? &kKey : nullptr;
    std::array ends = {End(key, 1, 2), End(key, 2)};
    std::vector<std::string> messages;
    for (char c = 'a'; c < 'k'; ++c) {
      messages.emplace_back(random.Below(uint64_t{1} << random.Below(19)), c);
      for (End& end : ends) end.Send(messages.back());
    }
    for (size_t turn = 0; turn < 6; ++turn) {
      const std::string bytes = ends[turn % 2].Output();
      for (size_t at = 0, size = 0; at < bytes.size(); at += size) {
        size = 1 + random.Below(uint64_t{1} << random.Below(17));
        ends[1 - turn % 2].Take(std::string_view(bytes).substr(at, size));
      }
    }
    for (const End& end : ends) {
      EXPECT_TRUE(end.received == messages) << seed << end.reason;
      EXPECT_EQ(end.channel.unfinished_bytes() + end.channel.queued_bytes(), 0);
    }
    EXPECT_EQ(ends[0].peer, 2);
    EXPECT_EQ(ends[1].peer, 1);
  }
}

TEST(ChannelTest, EndsThatDisagreeExchangeNothing) {
  const auto reason_of = [](End dialer, End acceptor) {
    dialer.Send("secret");
    EXPECT_EQ(Converse(dialer, acceptor).find("secret"), std::string::npos);
    EXPECT_FALSE(dialer.peer || acceptor.peer);
    return acceptor.reason;
  };
  EXPECT_EQ(reason_of({&kKey, 1, 2}, {&kOtherKey, 2}), "was made with another key, or changed on its way");
  EXPECT_EQ(reason_of({&kKey, 1, 2}, {nullptr, 2}), "uses a key, and this process has none");
  EXPECT_EQ(reason_of({nullptr, 1, 2}, {&kKey, 2}), "uses no key, and this process has one");
  EXPECT_EQ(reason_of({nullptr, 1, 2, kProtocol + 1}, {nullptr, 2}), "is of another protocol");
  EXPECT_TRUE(reason_of({nullptr, 1, 3}, {nullptr, 2}).starts_with("has another member at this port"));
}

TEST(ChannelTest, WithAKeyARecordingCannotBeReadOrPlayedAgain) {
  End dialer(&kKey, 1, 2);
  End acceptor(&kKey, 2);
  dialer.Send("secret");
  const std::string recording = Converse(dialer, acceptor);
  EXPECT_EQ(recording.find("secret"), std::string::npos);

  End next_acceptor(&kKey, 2);
  next_acceptor.Take(recording);
  EXPECT_FALSE(next_acceptor.peer);

  dialer.Send("once");
  const std::string record = dialer.Output();
  acceptor.Take(record + record);
  EXPECT_EQ(acceptor.received, (std::vector<std::string>{"secret", "once"}));
  EXPECT_NE(acceptor.reason, "");
}

// Connects the two, and has `change` edit the bytes that one of them writes. Its second argument is their offset.
template <typename Change>
void ConverseWithChange(End& dialer, End& acceptor, const End& victim, Change change) {
  size_t offset = 0;
  for (int turn = 0; turn < 6; ++turn) {
    End& sender = turn % 2 == 0 ? dialer : acceptor;
    std::string bytes = sender.Output();
    if (&sender == &victim) change(bytes, std::exchange(offset, offset + bytes.size()));
    (turn % 2 == 0 ? acceptor : dialer).Take(bytes);
  }
}

TEST(ChannelTest, WithAKeyNoChangedByteGoesUnnoticed) {
  constexpr size_t kHelloProofAndMessage = 48 + (20 + 32) + (20 + 48 + 1);
  for (size_t victim = 0; victim < 2; ++victim) {
    // The last round changes nothing.
    for (size_t changed = 0; changed <= kHelloProofAndMessage; ++changed) {
      std::array ends = {End(&kKey, 1, 2), End(&kKey, 2)};
      ends[victim].Send("x");
      ConverseWithChange(ends[0], ends[1], ends[victim], [&](std::string& bytes, size_t offset) {
        if (changed - offset < bytes.size()) bytes[changed - offset] ^= 1;
      });
      EXPECT_EQ(ends[1 - victim].received.empty(), changed < kHelloProofAndMessage) << victim << " " << changed;
    }
  }
}

TEST(ChannelTest, RemovingTheOfferOfAKeyExchangeOrItsAcceptanceEndsTheConnection) {
  for (size_t victim = 0; victim < 2; ++victim) {
    std::array ends = {End(&kKey, 1, 2), End(&kKey, 2)};
    ConverseWithChange(ends[0], ends[1], ends[victim], [](std::string& bytes, size_t offset) {
      if (offset > 0) return;
      // This makes it a hello that release 1 could have sent.
      bytes[3] = 1;
      bytes.replace(32, 16, 16, 'r');
    });
    for (const End& end : ends) {
      EXPECT_FALSE(end.peer);
      EXPECT_EQ(end.reason, "was made with another key, or changed on its way");
    }
  }
}

TEST(ChannelTest, AHelloWithAnUnknownProtectionIsRefused) {
  for (size_t victim = 0; victim < 2; ++victim) {
    std::array ends = {End(&kKey, 1, 2), End(&kKey, 2)};
    ConverseWithChange(ends[0], ends[1], ends[victim], [](std::string& bytes, size_t offset) {
      if (offset == 0) ++bytes[3];
    });
    EXPECT_EQ(ends[1 - victim].reason, "is not in our format");
  }
}

TEST(ChannelTest, WhileTheKeyChangesAnAcceptorRunsAKeyExchangeUnderEitherOfItsKeys) {
  const std::array<ClusterKeys, 4> rounds = {
      {kKey, {kKey.first, kOtherKey.first}, {kOtherKey.first, kKey.first}, kOtherKey}};
  for (size_t from = 0; from < rounds.size(); ++from) {
    for (size_t to = 0; to < rounds.size(); ++to) {
      End dialer(&rounds[from], 1, 2);
      End acceptor(&rounds[to], 2);
      dialer.Send("question");
      acceptor.Send("answer");
      const std::string recording = Converse(dialer, acceptor);
      // The acceptor holds the old key in rounds 0 to 2, and the new key in rounds 1 to 3.
      const bool holds_dialers_key = from < 2 ? to < 3 : to > 0;
      EXPECT_EQ(acceptor.received.size() + dialer.received.size(), holds_dialers_key ? 2 : 0) << from << " " << to;
      const size_t size_of_proof = static_cast<uint8_t>(recording.at(48));
      EXPECT_EQ(size_of_proof, holds_dialers_key ? KeyExchange::kPublicKeyBytes : 0) << from << " " << to;
    }
  }
}

TEST(CipherKeyTest, AFileMayHaveBeenSavedInAnyEditorButMustBeLong) {
  std::string sealed;
  std::string opened;
  kKey.first.Seal({}, "", "text", sealed);
  EXPECT_TRUE(CipherKey::FromText("\xef\xbb\xbf " + std::string(32, 'k') + "\r\n", "key").Open({}, "", sealed, opened));
  for (const std::string& text : {std::string("hunter2"), std::string(40, '\n'), std::string(4097, 'k')}) {
    EXPECT_EQ(RefusalOf([&] { CipherKey::FromText(text, "key"); }),
              "key: a key takes 32 to 4096 random bytes; make one with `manyways key FILE`");
  }
}

}  // namespace
}  // namespace manyways
