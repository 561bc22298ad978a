#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>

#include "api/linearizability/operation.pb.h"
#include "api/manyways.h"
#include "examples/libraft/libraft.pb.h"
#include "examples/libraft/messages.h"

namespace libraft {

// A property that fails at the first call of Complain(), and keeps that call's text as its explanation.
class Invariant : public manyways::Property {
 public:
  bool Holds() const override { return complaint_.empty(); }
  std::string Explain() const override { return complaint_; }

 protected:
  void Complain(manyways::Address server, const std::string& text) {
    if (complaint_.empty()) complaint_ = ToString(server) + ' ' + text;
  }
  static std::string NameOf(const Applied& fact) {
    return "entry " + std::to_string(fact.index) + " of term " + std::to_string(fact.command.term);
  }

 private:
  std::string complaint_;
};

class OneLeaderATerm : public Invariant {
 public:
  using Facts = manyways::MessageList<Leads>;

  void On(manyways::Address server, const Leads& fact) {
    const auto [first, is_new] = leaders_.emplace(fact.term(), server);
    if (!is_new) Complain(server, "leads term " + std::to_string(fact.term()) + " after " + ToString(first->second));
  }

 private:
  std::map<uint64_t, manyways::Address> leaders_;
};

// State Machine Safety: the n-th command is the same in every store.
class SameCommands : public Invariant {
 public:
  using Facts = manyways::MessageList<Applied>;

  void On(manyways::Address server, const Applied& fact) {
    const Applied& first = commands_.try_emplace(fact.position, fact).first->second;
    if (first.index == fact.index && first.command == fact.command) return;
    Complain(server, "applied " + NameOf(fact) + " in place of " + NameOf(first));
  }

 private:
  std::map<uint64_t, Applied> commands_;  // Keyed by position.
};

// Leader Completeness: a leader has every entry that any server applied in an earlier term.
class CommittedEntriesKept : public Invariant {
 public:
  using Facts = manyways::MessageList<Applied, Leads>;

  void On(manyways::Address /*server*/, const Applied& fact) { committed_.try_emplace(fact.index, fact); }
  void On(manyways::Address server, const Leads& leads) {
    for (auto entry = committed_.upper_bound(leads.dropped()); entry != committed_.end(); ++entry) {
      const Applied& fact = entry->second;
      // Votes may arrive so late that a later term has already committed more. The new leader need not have that.
      if (fact.current_term >= leads.term()) continue;
      const int offset = static_cast<int>(fact.index - leads.dropped() - 1);
      if (offset < leads.entry_terms_size() && leads.entry_terms(offset) == fact.command.term) continue;
      return Complain(server, "leads term " + std::to_string(leads.term()) + " without " + NameOf(fact) +
                                  ", which was applied in term " + std::to_string(fact.current_term));
    }
  }

 private:
  std::map<uint64_t, Applied> committed_;  // Keyed by index.
};

class NoShutdown : public Invariant {
 public:
  using Facts = manyways::MessageList<ShutDown>;

  void On(manyways::Address server, const ShutDown& /*fact*/) { Complain(server, "has shut itself down"); }
};

// Every client that is up has completed an operation since the faults healed.
class Progress : public manyways::Property {
 public:
  using Facts = manyways::MessageList<manyways::Completion>;

  void OnStart(manyways::Address node) override {
    if (Members("client").contains(node)) waiting_.insert(node);
  }
  void OnCrash(manyways::Address node) override { waiting_.erase(node); }
  void On(manyways::Address client, const manyways::Completion& /*completion*/) {
    if (Now() >= HealedAt()) waiting_.erase(client);
  }

  bool Holds() const override { return waiting_.empty(); }
  std::string Explain() const override {
    return waiting_.empty() ? "" : ToString(*waiting_.begin()) + " has completed no operation since healing";
  }

 private:
  std::set<manyways::Address> waiting_;
};

template <typename Fact>
class Happened : public manyways::Property {
 public:
  using Facts = manyways::MessageList<Fact>;

  void On(manyways::Address /*server*/, const Fact& /*fact*/) { has_happened_ = true; }
  bool Holds() const override { return has_happened_; }

 private:
  bool has_happened_ = false;
};

}  // namespace libraft
