#include "protocols/raft/client.h"

#include <array>
#include <string>
#include <vector>

#include "protocols/raft/facts.h"
#include "protocols/raft/store.h"

namespace raft {
namespace {

using manyways::Address;
using manyways::Completion;
using manyways::Invocation;
using manyways::Task;
using manyways::ToDuration;

constexpr std::array kMix = {Invocation::READ, Invocation::WRITE, Invocation::APPEND};

const manyways::Counter kReads("reads");
const manyways::Counter kWrites("writes");
const manyways::Counter kRetries("retries");
const manyways::Histogram<manyways::Duration> kLatency("operation_seconds");

}  // namespace

Client::Client(const ClientState& saved) : leader_(Address::FromBits(saved.leader())), operations_(saved.operations()) {
  for (const auto& session : saved.idle_sessions()) idle_sessions_.push_back({session.id(), session.sequence()});
}

ClientState Client::Save() const {
  ClientState saved;
  saved.set_leader(leader_.bits());
  saved.set_operations(operations_);
  for (const auto& [id, sequence] : idle_sessions_) {
    ClientState::Session& session = *saved.add_idle_sessions();
    session.set_id(id);
    session.set_sequence(sequence);
  }
  return saved;
}

void Client::OnStart() {
  if (params().has_operation_every()) AwaitTurn({.due = Now(), .done = 0, .function = Random().Pick(kMix)});
}

Task<std::optional<Completion>> Client::On(Address from, const Invocation& operation) {
  if (from != Address::Host()) co_return std::nullopt;
  co_return co_await Run(operation);
}

void Client::AwaitTurn(Turn turn) {
  if (turn.done == params().operations()) return Publish(Finished{});
  turn.due += Random().Exponential(ToDuration(params().operation_every()));
  After(turn.due - Now(), turn);
}

// Written values are random and practically unique, so that a read shows which writes it has seen, and how often.
// Operations of one kind come in bursts, as they do with real clients.
Task<> Client::On(Turn turn) {
  if (Random().Chance(0.1)) turn.function = Random().Pick(kMix);
  Invocation operation;
  operation.set_function(turn.function);
  operation.set_key(std::to_string(Random().Below(params().keys())));
  if (turn.function != Invocation::READ) operation.set_value(std::to_string(Random().Below(1'000'000'000)) + ' ');
  co_await Run(operation);
  ++turn.done;
  AwaitTurn(turn);
}

Task<Completion> Client::Run(Invocation operation) {
  Completion completion;
  if (IsTooLarge(operation) || !Invocation::Function_IsValid(operation.function())) {
    completion.set_outcome(Completion::FAILED);
    co_return completion;
  }
  if (idle_sessions_.empty()) {
    const Answer opened = co_await AskLeader({});
    idle_sessions_.push_back({opened.session()});
  }
  Session session = idle_sessions_.back();
  idle_sessions_.pop_back();

  const manyways::Time began = Now();
  operation.set_id(++operations_);
  Publish(operation);
  Command command;
  command.set_session(session.id);
  command.set_sequence(++session.sequence);
  *command.mutable_operation() = operation;
  const Answer answer = co_await AskLeader(command);
  if (answer.status() == Answer::DONE) {
    completion = answer.completion();
    idle_sessions_.push_back(session);
    (operation.function() == Invocation::READ ? kReads : kWrites).Add();
    kLatency.Record(Now() - began);
  } else {
    completion.set_outcome(Completion::UNKNOWN);
  }
  completion.set_id(operation.id());
  Publish(completion);
  co_return completion;
}

Task<Answer> Client::AskLeader(Command command) {
  const manyways::MemberRange servers = Members("server");
  const manyways::Duration patience = ToDuration(params().retry_after());
  const manyways::Time began = Now();
  for (bool was_referred = false;; kRetries.Add()) {
    if (params().has_relay_after() && Now() - began >= ToDuration(params().relay_after())) {
      co_return co_await AskThroughAnyServer(command);
    }
    const manyways::Result<Answer> answer = co_await Call<Answer>(leader_, command, patience);
    if (answer && answer->status() != Answer::NOT_LEADER) co_return *answer;
    // Two servers may each believe that the other is the leader, so only every second redirect is followed.
    was_referred =
        !was_referred && answer && answer->has_leader() && servers.contains(Address::Member(answer->leader()));
    leader_ = was_referred && answer ? Address::Member(answer->leader()) : Random().Pick(servers);
    if (answer && !was_referred) co_await Sleep(patience / 4);
  }
}

// A leader keeps its office while it hears from a majority, even if this client cannot reach it, or if each of its
// answers takes longer than `retry_after`. So earlier attempts stay open, and followers pass the command on.
Task<Answer> Client::AskThroughAnyServer(Command command) {
  const manyways::Duration patience = ToDuration(params().retry_after());
  command.set_asks_for_relay(true);
  std::vector<manyways::PendingCall<Answer>> calls;
  for (;; kRetries.Add()) {
    if (std::ssize(calls) == kMostOpenAttempts) calls.erase(calls.begin());
    calls.push_back(Call<Answer>(Random().Pick(Members("server")), command, kMostOpenAttempts * patience));
    co_await Sleep(patience);
    for (manyways::PendingCall<Answer>& call : calls) {
      if (call.result() && call.result()->status() != Answer::NOT_LEADER) co_return *call.result();
    }
  }
}

}  // namespace raft
