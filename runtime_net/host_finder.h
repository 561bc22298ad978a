#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "api/time.h"
#include "runtime_net/address_book.h"
#include "runtime_net/cluster.h"
#include "runtime_net/name_lookups.h"

namespace manyways {

// Fills an AddressBook from the cluster file and from the machines' names. It looks a name up again while it has no
// address, or while its host is silent. It overwrites a member's entry only when the file or the name has changed, so
// an address that was learnt from the member itself stays.
class HostFinder {
 public:
  // How long a starting process waits for the other hosts' names.
  static constexpr Duration kPatience = 2s;
  // A host is silent once it has been sent something, and nothing has come from it for this long.
  static constexpr Duration kSilence = 1s;
  // The pause between two lookups of a name doubles from kSilence up to this.
  static constexpr Duration kLongestPause = 4s;

  // Throws EnvironmentError if the process needs its own name to know where to listen, and cannot find it. Throws
  // InputError if it could not reach a numeric address from there.
  HostFinder(Cluster cluster, AddressBook& book, const Resolver& resolve = ResolveName);

  // The file that is in force.
  const Cluster& cluster() const { return cluster_; }
  // Where the process's first member listens. It never changes, so any thread may call this.
  const Endpoint& listening() const { return listening_; }
  // Requires that the member has a host.
  const std::string& NameOfHost(uint32_t member) const { return states_[book_[member].host].name; }

  // Puts a file from Cluster::ParseAgain() in force, and looks all its names up again.
  void Adopt(Cluster cluster);
  // Takes the results of lookups, and begins those that are due. It never blocks.
  void Advance(Time now);

  void NoteSent(Address to) {
    if (State* const host = StateOf(to)) host->is_awaited = true;
  }
  void NoteHeard(Address from) {
    if (State* const host = StateOf(from)) host->NoteHeard();
  }
  // Reports a sign that some host has moved.
  void Doubt() { has_doubts_ = true; }

 private:
  struct State {
    void NoteHeard() {
      is_awaited = false;
      awaited_since.reset();
      pause = kSilence;
    }

    std::string name;
    std::string machine = {};
    std::vector<Endpoint> addresses = {};  // From the file, or from the last lookup that found any.
    bool is_found = false;                 // Whether one of them can be reached.
    std::string problem = {};              // The last one that was logged.
    bool is_awaited = false;
    std::optional<Time> awaited_since = std::nullopt;
    Time looked_up_at = {};
    Duration pause = kSilence;
  };

  State* StateOf(Address member) {
    return member.is_member() && book_.HasHost(member.member()) ? &states_[book_[member.member()].host] : nullptr;
  }
  State& StateOf(const Cluster::Host& host) { return states_[numbers_.at(host.name)]; }
  // Whether the host is this process, at an address that is that of its sockets.
  bool IsFixed(const Cluster::Host& host) const { return &host == &cluster_.own() && !host.listen_ip; }
  void BeginLookups();
  void TakeLookup(const NameLookups::Result& result);
  void Complain(const Cluster::Host& host, const std::string& problem);
  // Returns this machine's address beyond loopback, as far as it can be told.
  std::optional<Endpoint> OutwardAddress();
  std::optional<Endpoint> AddressOf(const Cluster::Host& host, const std::optional<Endpoint>& outward);
  void FillBook();

  Cluster cluster_;
  AddressBook& book_;
  NameLookups lookups_;
  Endpoint listening_;
  std::map<std::string, uint32_t> numbers_;  // Of every host that a file has had, by name.
  std::vector<State> states_;                // By that number.
  std::vector<AddressBook::Entry> filled_;   // By member: what FillBook() last made of it.
  bool has_doubts_ = false;
  Time doubted_at_ = Time() - kSilence;
};

}  // namespace manyways
