#include "examples/libraft/server.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>

#include "examples/libraft/store.h"

namespace libraft {
namespace {

raft_id IdOf(Address server) { return server.member() + 1; }

raft_buffer CopyForLibrary(const void* bytes, size_t size) {
  return {std::memcpy(raft_malloc(size), bytes, size), size};
}

void Check(raft& library, int status) {
  if (status != 0) throw std::runtime_error(std::string("libraft: ") + raft_errmsg(&library));
}

}  // namespace

void Server::OnStart() {
  if (params().trace()) setenv("LIBRAFT_TRACE", "1", 1);
  ConnectStore();
  Check(raft_, raft_init(&raft_, &adapter_, &fsm_, IdOf(Self()), std::to_string(IdOf(Self())).c_str()));
  raft_set_election_timeout(&raft_, params().election_milliseconds());
  raft_set_heartbeat_timeout(&raft_, params().heartbeat_milliseconds());
  raft_set_install_snapshot_timeout(&raft_, params().install_milliseconds());
  raft_set_max_catch_up_round_duration(&raft_, params().catch_up_milliseconds());
  raft_set_snapshot_threshold(&raft_, params().entries_per_snapshot());
  raft_set_snapshot_trailing(&raft_, params().trailing_entries());
  raft_set_pre_vote(&raft_, params().pre_vote());
  if (adapter_.stored().term() == 0) Bootstrap();
  Check(raft_, raft_start(&raft_));
  has_started_ = true;

  if (params().has_change_every()) Spawn(Repeat(manyways::ToDuration(params().change_every()), &Server::ChangeMembers));
  if (params().has_transfer_every()) Spawn(Repeat(manyways::ToDuration(params().transfer_every()), &Server::Transfer));
}

// A server that is not among the first voters starts with an empty disk, and waits until a leader adds it.
void Server::Bootstrap() {
  raft_configuration members{};
  bool is_voter = false;
  for (const Address server : Members("server")) {
    if (members.n == params().voters()) break;
    raft_configuration_add(&members, IdOf(server), std::to_string(IdOf(server)).c_str(), RAFT_VOTER);
    is_voter = is_voter || server == Self();
  }
  if (is_voter) Check(raft_, raft_bootstrap(&raft_, &members));
  raft_configuration_close(&members);
}

void Server::ConnectStore() {
  fsm_.version = 1;
  fsm_.data = this;
  fsm_.apply = [](raft_fsm* fsm, const raft_buffer* entry, void** result) {
    Command command{};
    std::memcpy(&command, entry->base, std::min(entry->len, sizeof command));
    static_cast<Server*>(fsm->data)->OnCommitted(command);
    *result = nullptr;
    return 0;
  };
  fsm_.snapshot = [](raft_fsm* fsm, raft_buffer** buffers, unsigned* count) {
    const std::string bytes = static_cast<Server*>(fsm->data)->store_.SerializeAsString();
    *buffers = static_cast<raft_buffer*>(raft_malloc(sizeof(raft_buffer)));
    **buffers = CopyForLibrary(bytes.data(), bytes.size());
    *count = 1;
    return 0;
  };
  fsm_.restore = [](raft_fsm* fsm, raft_buffer* buffer) -> int {
    Server& server = *static_cast<Server*>(fsm->data);
    if (!server.store_.ParseFromArray(buffer->base, static_cast<int>(buffer->len))) return RAFT_MALFORMED;
    raft_free(buffer->base);
    if (server.has_started_) Publish(InstalledSnapshot{});
    return 0;
  };
}

// Reads go through the log too.
void Server::On(const manyways::Caller& client, Command command) {
  if (command.key >= params().keys()) return;
  if (raft_state(&raft_) == RAFT_LEADER) {
    while (!proposals_.empty() && proposals_.front().index <= raft_last_applied(&raft_)) proposals_.pop_front();
    command.term = raft_.current_term;
    const raft_buffer entry = CopyForLibrary(&command, sizeof command);
    if (raft_apply(&raft_, &proposals_.emplace_back(), &entry, 1, nullptr) == 0) {
      waiting_[{command.session, command.sequence}] = client;
      return;
    }
    proposals_.pop_back();
    raft_free(entry.base);
  }
  raft_id leader = 0;
  const char* address = nullptr;
  raft_leader(&raft_, &leader, &address);
  Answer answer;
  if (leader != 0) answer.set_leader(leader - 1);
  ReplyTo(client, answer);
}

void Server::OnCommitted(const Command& command) {
  Answer answer;
  answer.set_value(Apply(store_, command));
  Publish(Applied{store_.commands(), raft_last_applied(&raft_) + 1, raft_.current_term, command});
  const auto client = waiting_.find({command.session, command.sequence});
  if (client == waiting_.end()) return;
  ReplyTo(client->second, answer);
  waiting_.erase(client);
}

// With at least two voters, only a message can make a server the leader.
void Server::PublishChanges() {
  if (raft_state(&raft_) == RAFT_UNAVAILABLE && !std::exchange(has_shut_down_, true)) Publish(ShutDown{});
  if (raft_state(&raft_) != RAFT_LEADER || led_term_ == raft_.current_term) return;
  led_term_ = raft_.current_term;
  waiting_.clear();
  Leads leads;
  leads.set_term(led_term_);
  leads.set_dropped(adapter_.stored().dropped());
  for (const std::string& entry : adapter_.stored().entries()) leads.add_entry_terms(Reader{entry}.Number());
  Publish(leads);
  if (asked_in_term_ + 1 == led_term_) Publish(TookOver{});
}

manyways::Task<> Server::Repeat(manyways::Duration mean, void (Server::*action)()) {
  while (true) {
    co_await Sleep(Random().Exponential(mean));
    if (raft_state(&raft_) == RAFT_LEADER) (this->*action)();
  }
}

// Moves a random server one step: in, up to a voter, down or out. The library refuses while another change is under
// way.
void Server::ChangeMembers() {
  const raft_id id = IdOf(Random().Pick(Members("server")));
  const std::span servers(raft_.configuration.servers, raft_.configuration.n);
  const auto server = std::ranges::find(servers, id, &raft_server::id);
  const bool is_voter = server != servers.end() && server->role == RAFT_VOTER;
  if (is_voter && std::ranges::count(servers, RAFT_VOTER, &raft_server::role) <= params().voters()) return;

  auto change = std::make_unique<raft_change>();
  if (server == servers.end()) {
    if (raft_add(&raft_, change.get(), id, std::to_string(id).c_str(), nullptr) != 0) return;
    Log(manyways::Severity::kDebug) << "adds #" << id - 1;
    Publish(AddedServer{});
  } else if (is_voter && Random().Chance(0.5)) {
    if (raft_remove(&raft_, change.get(), id, nullptr) != 0) return;
    Log(manyways::Severity::kDebug) << "removes #" << id - 1;
    Publish(RemovedServer{});
  } else {
    if (raft_assign(&raft_, change.get(), id, is_voter ? RAFT_STANDBY : RAFT_VOTER, nullptr) != 0) return;
    Log(manyways::Severity::kDebug) << (is_voter ? "demotes #" : "promotes #") << id - 1;
    Publish(AssignedRole{});
  }
  change_ = std::move(change);
}

void Server::Transfer() {
  auto transfer = std::make_unique<struct raft_transfer>();
  if (raft_transfer(&raft_, transfer.get(), 0, nullptr) == 0) transfer_ = std::move(transfer);
}

}  // namespace libraft
