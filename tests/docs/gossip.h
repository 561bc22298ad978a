#pragma once

// The manual's example. Clients tell servers words, which the servers spread. Each server stands for election once.

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "api/manyways.h"
#include "tests/docs/gossip.pb.h"

namespace gossip {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::Disk;
using manyways::PendingCall;
using manyways::Result;
using manyways::Task;

struct Ping {};
struct Pong {};
struct AskForVote {
  uint64_t term;
};
struct Granted {};
struct Vote {
  uint64_t term;
  Address candidate;
};
struct Leads {
  uint64_t term;
};

class Server : public manyways::Node {
 public:
  using Messages = manyways::MessageList<Rumour, Ping, AskForVote>;

  void OnStart() override {
    const manyways::Duration period = manyways::ToDuration(Params<GossipParams>().period());
    Every(period, [this] { Spread(); });
    Every(period, [this] { return Probe(AnyServer()); });
    After(Random().Between(0s, 1s), [this] { return Stand(AskForVote{vote_.term + 1}); });
  }

  bool has(const std::string& word) const { return std::ranges::find(words_, word) != words_.end(); }
  void Write(const std::string& word) {
    if (!has(word)) words_.push_back(word);
  }
  void On(Address /*from*/, const Rumour& rumour) { Write(rumour.word()); }

  Task<> Probe(Address peer) {
    const Result<Pong> pong = co_await Call<Pong>(peer, Ping{}, 500ms);
    if (!pong) Log() << peer << " is silent";
  }

  Pong On(Address /*from*/, const Ping& /*ping*/) { return {}; }

  std::optional<Granted> On(Address candidate, const AskForVote& ask) {
    if (ask.term <= vote_.term) return std::nullopt;
    vote_ = {ask.term, candidate};
    Disk::Save("vote", vote_);
    return Granted{};  // It leaves once the vote is durable.
  }

 private:
  static Address AnyServer() { return Random().Pick(Members("server")); }

  void Spread() const {
    if (words_.empty()) return;
    Rumour rumour;
    rumour.set_word(Random().Pick(words_));
    for (uint32_t sent = 0; sent < Params<GossipParams>().fanout(); ++sent) Send(AnyServer(), rumour);
  }

  Task<> Stand(AskForVote request) {
    std::vector<PendingCall<Granted>> calls;
    for (const Address server : Members("server")) calls.push_back(Call<Granted>(server, request, 150ms));
    const bool elected = co_await AtLeast(calls.size() / 2 + 1, calls);
    if (elected) Publish(Leads{request.term});
  }

  std::vector<std::string> words_;
  Vote vote_ = Disk::Load<Vote>("vote").value_or(Vote{});
};

class Client : public manyways::Node {
 public:
  void OnStart() override {
    Rumour rumour;
    rumour.set_word("hello from " + std::to_string(Self().member()));
    Send(Random().Pick(Members("server")), rumour);
  }
};

class OneLeader : public manyways::Property {
 public:
  using Facts = manyways::MessageList<Leads>;

  void On(Address node, const Leads& fact) { ok_ = ok_ && leaders_.emplace(fact.term, node).first->second == node; }
  bool Holds() const override { return ok_; }

 private:
  std::map<uint64_t, Address> leaders_;
  bool ok_ = true;
};

}  // namespace gossip
