#pragma once

// What the protocols of this folder share: a client that submits values, and the properties of a service that gives
// each value an index.

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <string>

#include "api/manyways.h"

namespace bugs {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::Caller;
using manyways::Disk;
using manyways::Duration;
using manyways::MessageList;
using manyways::Node;
using manyways::Task;
using manyways::Time;

// A value that no client submits.
constexpr uint64_t kNoValue = 0;

struct Submit {
  uint64_t value;
};

struct Stored {
  uint64_t index;
};
constexpr Stored kRefused{UINT64_MAX};

// A fact: the node takes it as final that `index` holds `value`.
struct Decided {
  uint64_t index;
  uint64_t value;
};

// A fact: a client's write has succeeded.
struct Served {};

inline size_t Majority() { return Node::Members("server").size() / 2 + 1; }

template <typename Message>
void SendToOthers(manyways::MemberRange members, const Message& message) {
  for (const Address member : members) {
    if (member != Node::Self()) Node::Send(member, message);
  }
}

// Submits one value at a time, and turns to the next server after a refusal or a time-out.
class Client : public Node {
 public:
  void OnStart() override { Spawn(Run()); }

 private:
  static Task<> Run() {
    const manyways::MemberRange servers = Members("server");
    uint64_t server = Random().Below(servers.size());
    // Without this pause, a client that is crashed at each answer would submit faster than the servers can catch up.
    if (Now() > Time()) co_await Sleep(50ms);
    while (true) {
      const Submit submit{Random().Bits() | 1};
      const manyways::Result<Stored> stored = co_await Call<Stored>(servers[server], submit, 150ms);
      const bool is_stored = stored && stored->index != kRefused.index;
      if (is_stored) {
        Publish(Decided{stored->index, submit.value});
        Publish(Served{});
      } else {
        server = (server + 1) % servers.size();
      }
      const Duration pause = is_stored ? Random().Between(50ms, 200ms) : Random().Between(5ms, 40ms);
      co_await Sleep(pause);
    }
  }
};

// No index is decided with two values.
class Agreement : public manyways::Property {
 public:
  using Facts = MessageList<Decided>;

  void On(Address node, const Decided& fact) {
    if (values_.try_emplace(fact.index, fact.value).first->second == fact.value) return;
    conflict_ = manyways::ToString(node) + " decides a second value for index " + std::to_string(fact.index);
  }
  bool Holds() const override { return conflict_.empty(); }
  std::string Explain() const override { return conflict_; }

 private:
  std::map<uint64_t, uint64_t> values_;
  std::string conflict_;
};

// Every client is served twice after the faults have ended. The first answer may have been on its way already.
class Progress : public manyways::Property {
 public:
  using Facts = MessageList<Served>;

  void On(Address client, const Served& /*fact*/) {
    if (Now() >= HealedAt() && ++answers_[client] == 2) ++served_;
  }
  bool Holds() const override { return served_ == Members("client").size(); }

 private:
  std::map<Address, int> answers_;
  size_t served_ = 0;
};

// Every server learns of an index that was first decided after the faults had ended.
class CaughtUp : public manyways::Property {
 public:
  using Facts = MessageList<Decided>;

  void On(Address node, const Decided& fact) {
    if (Now() < HealedAt()) first_new_index_ = std::max(first_new_index_, fact.index + 1);
    if (fact.index >= first_new_index_ && Members("server").contains(node)) servers_.insert(node);
  }
  bool Holds() const override { return servers_.size() == Members("server").size(); }

 private:
  uint64_t first_new_index_ = 0;
  std::set<Address> servers_;
};

}  // namespace bugs
