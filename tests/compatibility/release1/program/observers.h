#pragma once

#include <optional>
#include <string>

#include "api/linearizability/linearizable.h"
#include "api/manyways.h"
#include "tests/compatibility/release1/program/client.h"
#include "tests/compatibility/release1/program/messages.h"

namespace archive {

class Census : public manyways::Observer {
 public:
  using Facts = MessageList<Finished>;

  void On(Address /*node*/, const Finished& /*fact*/) { ++finished_; }
  void OnStart(Address /*node*/) override { ++starts_; }
  void OnCrash(Address /*node*/) override { ++crashes_; }
  void OnGap(Address /*node*/) override { ++gaps_; }

  void OnEnd() override {
    Report("finished", finished_);
    Report("starts", starts_);
    Report("crashes", crashes_);
    Report("gaps", gaps_);
    Report("operations_per_node", static_cast<double>(Total(kOperations)) / Population());
    if (const std::optional<manyways::Time> served = DecidedAt("served")) {
      Report("recovery_seconds", manyways::ToSeconds(*served - HealedAt()));
    }
  }

 private:
  int finished_ = 0;
  int starts_ = 0;
  int crashes_ = 0;
  int gaps_ = 0;
};

class ClientsAgree : public manyways::Linearizable<manyways::KeyValueModel> {
 public:
  bool MayBeClient(Address node) const override { return Members("client").contains(node); }
};

// An operation has succeeded since the faults ended.
class Served : public manyways::Property {
 public:
  using Facts = MessageList<Completion>;

  void On(Address /*client*/, const Completion& response) {
    if (response.outcome() == Completion::OK && Now() >= HealedAt()) holds_ = true;
  }
  void OnGap(Address /*node*/) override { Abstain("a success may be missing"); }

  bool Holds() const override { return holds_; }
  std::string Explain() const override { return "no operation has succeeded"; }
  std::optional<manyways::Time> From() const override { return HealedAt(); }

 private:
  bool holds_ = false;
};

class TimedOut : public manyways::Property {
 public:
  using Facts = MessageList<Completion>;

  void On(Address /*client*/, const Completion& response) { holds_ = response.outcome() == Completion::UNKNOWN; }
  bool Holds() const override { return holds_; }

 private:
  bool holds_ = false;
};

}  // namespace archive
