#include "protocols/raft/first_voters.h"

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "api/manyways.h"

namespace raft {
namespace {

using manyways::Disk;
using manyways::Node;

// It is a file of its own, because an older build would drop a new field of the ballot.
constexpr std::string_view kFirstVotersFile = "first-voters";
constexpr uint32_t kMaxServers = 65'536;

}  // namespace

bool FirstVoters::MayChange() {
  const RaftParams& params = Node::Params<RaftParams>();
  const bool grows_with_nodes = Node::Members("server").contains(Node::Members()[Node::Members().size() - 1]);
  const bool is_redis_service = params.has_redis_port() && !params.has_operation_every();
  return params.has_voters() || grows_with_nodes || is_redis_service;
}

FirstVoters::FirstVoters() {
  const RaftParams& params = Node::Params<RaftParams>();
  const uint32_t servers = Node::Members("server").size();
  if (params.voters() > servers) {
    throw std::invalid_argument("params.voters is " + std::to_string(params.voters()) + ", but there are only " +
                                std::to_string(servers) + " servers");
  }
  record_.set_count(params.has_voters() ? params.voters() : servers);
  ListVoters();
}

FirstVoters::FirstVoters(const ServerState& saved)
    : record_(saved.first_voters()), is_on_disk_(saved.are_first_voters_on_disk()) {
  if (!saved.has_first_voters()) record_.set_count(Node::Members("server").size());
  ListVoters();
}

void FirstVoters::SaveTo(ServerState& saved) const {
  *saved.mutable_first_voters() = record_;
  saved.set_are_first_voters_on_disk(is_on_disk_);
}

uint32_t FirstVoters::CountToTell() const {
  return MayChange() || record_.count() != Node::Members("server").size() ? record_.count() : 0;
}

void FirstVoters::Recover() {
  const std::optional<FirstVotersRecord> stored = Disk::Load<FirstVotersRecord>(kFirstVotersFile);
  if (!stored) return;
  record_ = *stored;
  is_on_disk_ = true;
  ListVoters();
}

void FirstVoters::Remember() {
  if (!is_on_disk_ && MayChange()) Write();
}

void FirstVoters::Adopt(uint32_t count) {
  // The count may exceed the servers that this one knows of, if its cluster file is older than the leader's.
  if (count == 0 || count == record_.count() || count > kMaxServers) return;
  record_.set_count(count);
  ListVoters();
  Write();
}

void FirstVoters::NoteLeftOut() {
  if (was_left_out()) return;
  record_.set_was_left_out(true);
  Write();
}

void FirstVoters::ListVoters() {
  const manyways::MemberRange first(Node::Members("server")[0].member(), record_.count());
  configuration_.Clear();
  for (const manyways::Address server : first) configuration_.add_voters(server.member());
}

void FirstVoters::Write() {
  Disk::Save(kFirstVotersFile, record_);
  is_on_disk_ = true;
}

}  // namespace raft
