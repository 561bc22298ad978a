#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "api/manyways.h"
#include "examples/enet/enet.pb.h"
#include "examples/enet/workload.h"

namespace enet {

// A fact: ENet has reported a new connection, in this slot of the host's table of peers.
struct Connected {
  uint32_t slot;
  uint32_t connection;
};

// A fact: ENet has delivered a packet.
struct Received {
  uint32_t slot;
  uint16_t channel;
  uint16_t intact;
  Label label;
};

// A fact: every packet of the call in this slot has come back.
struct Completed {
  Address callee;
  uint64_t slot;
};

// Holds as long as each channel of each connection delivers the packets that were sent on it: each once, intact, in
// order and with none left out. It judges both the packets that reach a callee and the echoes that reach a caller.
class OnceAndInOrder : public manyways::Property {
 public:
  using Facts = manyways::MessageList<Connected, Received>;

  void On(Address node, const Connected& fact) {
    connections_[{node, fact.slot}] = {fact.connection, std::vector<uint32_t>(Params<Settings>().channels())};
  }
  void On(Address node, const Received& fact) {
    Connection& connection = connections_.at({node, fact.slot});
    const uint32_t due = connection.delivered.at(fact.channel)++ * Params<Settings>().channels() + fact.channel;
    if (fact.intact && fact.label.connection == connection.id && fact.label.number == due) return;
    offence_ = ToString(node) + " expects " + Describe(due, connection.id) + ", and receives " +
               (fact.intact ? Describe(fact.label.number, fact.label.connection) : "a damaged packet");
  }
  void OnGap(Address /*node*/) override { Abstain("a packet may be missing from the trace"); }

  bool Holds() const override { return offence_.empty(); }
  std::string Explain() const override { return offence_; }

 private:
  struct Connection {
    uint32_t id = 0;
    std::vector<uint32_t> delivered;  // The number of packets so far on each channel.
  };

  static std::string Describe(uint32_t number, uint32_t connection) {
    return "packet " + std::to_string(number) + " of connection " + std::to_string(connection);
  }

  // The latest connection in each slot of each node.
  std::map<std::pair<Address, uint32_t>, Connection> connections_;
  std::string offence_;
};

// Holds once every live node has completed a call to each live callee, on a connection made after the faults healed.
// A node makes one call at a time to a callee, so a connection that is stuck keeps this from holding.
class CallsComplete : public manyways::Property {
 public:
  using Facts = manyways::MessageList<Connected, Completed>;

  void OnStart(Address node) override {
    down_.erase(node);
    for (const Address callee : CalleesOf(node)) awaited_.emplace(node, callee);
  }
  void OnCrash(Address node) override { down_.insert(node); }
  void On(Address node, const Connected& fact) {
    if (Now() >= HealedAt()) reconnected_.emplace(node, fact.slot);
  }
  void On(Address node, const Completed& fact) {
    if (reconnected_.contains({node, fact.slot})) awaited_.erase({node, fact.callee});
  }
  void OnGap(Address /*node*/) override { Abstain("a call may be missing from the trace"); }

  bool Holds() const override { return FirstAwaited() == awaited_.end(); }
  std::string Explain() const override {
    const auto [caller, callee] = *FirstAwaited();
    return ToString(caller) + " completes no new call to " + (callee ? ToString(callee) : "the server");
  }

 private:
  using Calls = std::set<std::pair<Address, Address>>;

  Calls::const_iterator FirstAwaited() const {
    return std::ranges::find_if(
        awaited_, [this](const auto& call) { return !down_.contains(call.first) && !down_.contains(call.second); });
  }

  Calls awaited_;
  std::set<Address> down_;
  // The slots of each node that have had a new connection since the faults healed.
  std::set<std::pair<Address, uint64_t>> reconnected_;
};

}  // namespace enet
