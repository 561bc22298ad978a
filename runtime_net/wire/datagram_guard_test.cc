#include "runtime_net/wire/datagram_guard.h"

#include <gtest/gtest.h>

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "api/random.h"

namespace manyways {
namespace {

using Texts = std::vector<std::string>;

// Each letter stands for a key.
ClusterKeys KeysOf(std::string_view letters) {
  const auto key_of = [](char letter) { return CipherKey::FromText(std::string(32, letter), "key"); };
  ClusterKeys keys{key_of(letters[0])};
  if (letters.size() > 1) keys.second = key_of(letters[1]);
  return keys;
}

// A process with one node, whose port is its number.
struct Process {
  explicit Process(uint16_t own_number, std::string_view keys = "k")
      : number(own_number),
        guard(KeysOf(keys), number,
              {[this](const auto& /*path*/, std::string_view datagram) { sent.emplace_back(datagram); },
               [this] { ++lost; }}) {}

  DatagramGuard::Path To(uint16_t peer) const {
    return {peer, 0, Endpoint::Ipv4(0x7f000001, number), Endpoint::Ipv4(0x7f000001, peer)};
  }
  void Take(uint16_t from, std::string_view datagram, Time now = {}) {
    std::optional<std::string_view> message;
    if (const auto refusal = guard.Open(To(from), datagram, now, message)) refused.push_back(refusal->cause);
    if (message) received.emplace_back(*message);
  }

  uint16_t number;
  DatagramGuard guard;
  Texts sent;
  Texts received;
  std::vector<Drop> refused;
  int lost = 0;
};

// Returns what went from the first to the second.
Texts ExchangeDatagrams(Process& a, Process& b, Time now = {}) {
  Texts recording;
  while (!a.sent.empty() || !b.sent.empty()) {
    for (const std::string& datagram : std::exchange(a.sent, {}))
      b.Take(a.number, recording.emplace_back(datagram), now);
    for (const std::string& datagram : std::exchange(b.sent, {})) a.Take(b.number, datagram, now);
  }
  return recording;
}

TEST(DatagramGuardTest, TheFirstDatagramsWaitForTheGreetingUnlessItTakesLong) {
  Process a(1);
  Process b(2);
  a.guard.Send(a.To(2), "stale", Time());
  a.guard.Send(a.To(2), "secret", Time(900ms));
  a.guard.Send(a.To(2), "", Time(900ms));
  for (const std::string& datagram : ExchangeDatagrams(a, b, Time(1500ms)))
    EXPECT_EQ(datagram.find("secret"), std::string::npos);
  EXPECT_EQ(b.received, (Texts{"secret", ""}));
  EXPECT_EQ(a.lost, 1);
  EXPECT_TRUE(a.refused.empty() && b.refused.empty());
}

TEST(DatagramGuardTest, ARecordingIsRefusedByItsReceiverByItsSuccessorAndByEveryoneElse) {
  Process a(1);
  Process b(2);
  a.guard.Send(a.To(2), "once", Time());
  const Texts recording = ExchangeDatagrams(a, b);
  Process restarted(2);
  Process bystander(3);
  for (const std::string& datagram : recording) {
    for (Process* process : {&b, &restarted, &bystander}) process->Take(1, datagram);
    a.Take(2, datagram);
    b.Take(3, datagram);
  }
  EXPECT_EQ(b.received, Texts{"once"});
  EXPECT_EQ(restarted.received.size() + bystander.received.size() + a.received.size(), 0);
  EXPECT_EQ(restarted.refused, std::vector(2, Drop::kReplayed));
  EXPECT_EQ(bystander.refused, std::vector(3, Drop::kUnauthentic));
}

TEST(DatagramGuardTest, APeerThatRestartsIsFoundAgainByItsGreetingOrAfterOneLoss) {
  Process a(1);
  Process b(2);
  a.guard.Send(a.To(2), "first", Time());
  ExchangeDatagrams(a, b);

  Process greeting(2);
  greeting.guard.Greet(greeting.To(1));
  ExchangeDatagrams(a, greeting);
  a.guard.Send(a.To(2), "second", Time());
  ExchangeDatagrams(a, greeting);
  EXPECT_EQ(greeting.received, Texts{"second"});

  Process silent(2);
  for (const char* text : {"lost", "third"}) {
    a.guard.Send(a.To(2), text, Time());
    ExchangeDatagrams(a, silent);
  }
  EXPECT_EQ(silent.received, Texts{"third"});
}

TEST(DatagramGuardTest, AnotherKeyOrAChangedByteGetsNoAnswer) {
  Process a(1);
  Process b(2);
  Process stranger(2, "op");
  a.guard.Greet(a.To(2));
  stranger.Take(1, a.sent[0]);
  for (size_t i = 0; i < a.sent[0].size(); ++i) {
    std::string changed = a.sent[0];
    changed[i] ^= 1;
    b.Take(1, changed);
  }
  EXPECT_EQ(stranger.refused, std::vector{Drop::kUnauthentic});
  EXPECT_EQ(b.refused.size(), 56);
  EXPECT_TRUE(b.sent.empty() && stranger.sent.empty());
}

TEST(DatagramGuardTest, TwoProcessesChangeTheirKeyInTurnAndNothingIsRefused) {
  std::array<std::optional<Process>, 2> processes;
  for (uint16_t index = 0; index < 2; ++index) processes[index].emplace(index + 1, "k");
  for (const char* keys : {"kn", "nk", "n"}) {
    for (uint16_t index = 0; index < 2; ++index) {
      Process& restarted = processes[index].emplace(index + 1, keys);
      Process& other = *processes[1 - index];
      restarted.guard.Send(restarted.To(other.number), "here", Time());
      ExchangeDatagrams(restarted, other);
      other.guard.Send(other.To(restarted.number), "welcome", Time());
      ExchangeDatagrams(restarted, other);
      EXPECT_EQ(std::exchange(other.received, {}), Texts{"here"}) << keys;
      EXPECT_EQ(std::exchange(restarted.received, {}), Texts{"welcome"}) << keys;
      EXPECT_TRUE(restarted.refused.empty() && other.refused.empty()) << keys;
    }
  }
}

TEST(DatagramGuardTest, ARecordingUnderTheSecondKeyIsRefusedToo) {
  Process a(1, "kn");
  Process b(2, "nk");
  a.guard.Send(a.To(2), "once", Time());
  b.Take(1, ExchangeDatagrams(a, b).back());
  EXPECT_EQ(b.received, Texts{"once"});
  EXPECT_EQ(b.refused, std::vector{Drop::kReplayed});
}

TEST(DatagramGuardTest, AGreetingThatRelease1SentIsAnswered) {
  constexpr std::array<uint8_t, 56> kGreeting = {
      0x4d, 0x4b, 0x01, 0x01, 0x00, 0x00, 0x00, 0x00, 0xf1, 0x55, 0xb5, 0x57, 0x62, 0x8e, 0xbc, 0x21, 0x53, 0x2a, 0xe2,
      0x37, 0x05, 0x0a, 0x2b, 0xb0, 0x01, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
      0x00, 0x00, 0xdf, 0x0a, 0x93, 0x80, 0x45, 0x21, 0x4d, 0x3f, 0xe2, 0xb4, 0x7c, 0x93, 0xc5, 0x13, 0x1a, 0x00};
  Process b(2, "kn");
  b.Take(1, BytesOf(kGreeting));
  EXPECT_TRUE(b.refused.empty());
  EXPECT_EQ(b.sent.size(), 1);
}

// Member 0 is at port 1, and member 1 at port 2. A NAT shows member 0 at port 9.
TEST(DatagramGuardTest, MembersFindEachOtherThroughANatThatNeitherKnowsOf) {
  Process a(1);
  Process b(2);
  DatagramGuard::Path to_b = a.To(2);
  to_b.members = {0, 1};
  DatagramGuard::Path to_a = b.To(9);
  to_a.members = {1, 0};
  const auto take = [](Process& process, const DatagramGuard::Path& path, const std::string& datagram) {
    std::optional<std::string_view> message;
    const bool is_refused = process.guard.Open(path, datagram, Time(), message).has_value();
    if (message) process.received.emplace_back(*message);
    return is_refused;
  };
  std::string last;
  for (const Duration time : {0ms, 100ms, 200ms, 300ms}) {
    a.guard.Send(to_b, "there", Time(time));
    while (!a.sent.empty()) {
      for (const std::string& datagram : std::exchange(a.sent, {})) take(b, to_a, last = datagram);
      for (const std::string& datagram : std::exchange(b.sent, {})) take(a, to_b, datagram);
    }
  }
  EXPECT_EQ(b.received, Texts(4, "there"));
  EXPECT_EQ(DatagramGuard::ClaimOf(last).value_or(DatagramGuard::Claim{9, false}).member, 0);
  EXPECT_TRUE(take(b, to_a, last));

  b.guard.Send(to_a, "back", Time());
  DatagramGuard::Path at_another_member = to_b;
  at_another_member.members = {2, 1};
  EXPECT_TRUE(take(a, at_another_member, b.sent.back()));
  EXPECT_FALSE(take(a, to_b, b.sent.back()));
  EXPECT_EQ(a.received, Texts{"back"});
}

TEST(DatagramGuardTest, AProcessThatIgnoresTheMembersNumberAsRelease1DoesIsUnderstoodBothWays) {
  Process a(1);
  Process b(2);
  DatagramGuard::Path to_b = a.To(2);
  to_b.members = {0, 1};
  a.guard.Send(to_b, "new", Time());
  b.guard.Send(b.To(1), "old", Time());
  ExchangeDatagrams(a, b);
  EXPECT_EQ(b.received, Texts{"new"});
  EXPECT_EQ(a.received, Texts{"old"});
  EXPECT_TRUE(a.refused.empty() && b.refused.empty());
}

TEST(ReplayWindowTest, TakesEachCountOnceUnlessTooManyHaveOvertakenIt) {
  RandomStream random(1);
  ReplayWindow window;
  std::set<uint64_t> accepted;
  for (uint64_t step = 0; step < 3000; ++step) {
    const uint64_t count = (step + random.Below(300)) * 1'000'003;
    const auto ahead = static_cast<size_t>(std::distance(accepted.upper_bound(count), accepted.end()));
    const bool is_due = ahead < ReplayWindow::kDepth && accepted.insert(count).second;
    ASSERT_EQ(window.Accept(count), is_due) << step;
  }
}

}  // namespace
}  // namespace manyways
