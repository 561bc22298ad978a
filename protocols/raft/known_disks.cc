#include "protocols/raft/known_disks.h"

#include <set>
#include <string_view>
#include <vector>

namespace raft {
namespace {

using manyways::Address;
using manyways::Disk;
using manyways::Node;

constexpr std::string_view kKnownDisksFile = "known-disks";

const manyways::Counter kLostDisks("lost_disks");

// The witnesses of a server's old disk and those of its new one overlap in as many servers as a minority has. The
// server itself belongs to the minority that may lose its disks, so one of those witnesses still remembers.
size_t WitnessesNeeded() {
  const size_t others = Node::Members("server").size() - 1;
  const size_t minority = others / 2;
  return (others + minority + 1) / 2;
}

}  // namespace

void KnownDisks::SaveTo(ServerState& saved) const {
  if (record_.own() != 0) *saved.mutable_known_disks() = record_;
}

void KnownDisks::Start(bool has_ballot) {
  if (!Node::Params<RaftParams>().remember_disks()) return;
  record_ = Disk::Load<KnownDisksRecord>(kKnownDisksFile).value_or(KnownDisksRecord());
  if (record_.own() == 0) {
    uint64_t number = 0;
    // Random() may repeat itself in a new process with the same seed.
    for (const char byte : Node::SecureBytes(sizeof number)) number = number << 8 | static_cast<uint8_t>(byte);
    record_.set_own(number | 1);
    record_.set_was_in_use(has_ballot);
    Write();
  }
  if (!record_.is_confirmed()) Node::Spawn(Introduce());
}

manyways::Task<> KnownDisks::Introduce() {
  const manyways::Duration patience = manyways::ToDuration(Node::Params<RaftParams>().election_timeout());
  RequestVote request;
  request.set_trial(true);
  request.set_disk(record_.own());
  std::set<Address> witnesses;
  while (witnesses.size() < WitnessesNeeded()) {
    std::vector<Address> asked;
    std::vector<manyways::PendingCall<Vote>> calls;
    for (const Address server : Node::Members("server")) {
      if (server == Node::Self() || witnesses.contains(server)) continue;
      asked.push_back(server);
      calls.push_back(Node::Call<Vote>(server, request, patience));
    }
    co_await Node::All(calls);
    for (size_t i = 0; i < calls.size(); ++i) {
      const uint64_t first_disk = calls[i].result().value_or(Vote()).first_disk();
      if (first_disk == 0) continue;
      if (first_disk != record_.own()) {
        kLostDisks.Add();
        Node::Log(manyways::Severity::kError)
            << "has lost its disk: " << asked[i]
            << " knows it by another. Remove this server, and add one with a new number";
        co_return;
      }
      witnesses.insert(asked[i]);
    }
    if (witnesses.size() < WitnessesNeeded()) co_await Node::Sleep(patience);
  }
  record_.set_is_confirmed(true);
  Write();
}

Vote KnownDisks::AnswerIntroduction(Address server, uint64_t disk) {
  Vote vote;
  if (record_.own() == 0) return vote;
  for (const KnownDisksRecord::Peer& peer : record_.peers()) {
    if (peer.server() == server.member()) vote.set_first_disk(peer.disk());
  }
  if (vote.first_disk() != 0) return vote;
  KnownDisksRecord::Peer& peer = *record_.add_peers();
  peer.set_server(server.member());
  peer.set_disk(disk);
  Write();
  vote.set_first_disk(disk);
  return vote;
}

void KnownDisks::Write() const { Disk::Save(kKnownDisksFile, record_); }

}  // namespace raft
