#include "protocols/raft/store.h"

#include <algorithm>
#include <utility>

#include "api/manyways.h"
#include "protocols/raft/facts.h"
#include "protocols/raft/redis_commands.h"
#include "protocols/raft/store_copy.h"

namespace raft {

using manyways::Completion;
using manyways::Invocation;

void AddPair(Snapshot& part, const std::string& key, const std::string* value) {
  Snapshot::Pair& pair = *part.add_pairs();
  pair.set_key(key);
  if (value == nullptr) return;
  pair.set_value(*value);
  pair.set_is_empty(value->empty());
}

void Store::Merge(const Snapshot& part) {
  for (const Snapshot::Pair& pair : part.pairs()) {
    if (pair.value().empty() && !pair.is_empty()) {
      Remove(pair.key());
    } else {
      Put(pair.key(), pair.value());
    }
  }
  for (const Snapshot::Session& session : part.sessions()) {
    sessions_[session.id()] = session;
    if (session.is_forgotten()) sessions_.erase(session.id());
  }
  if (part.has_configuration()) configuration_ = part.configuration();
}

void Store::ThrowInto(Garbage& garbage) {
  garbage.Add(std::exchange(values_, {}));
  garbage.Add(std::exchange(sessions_, {}));
  bytes_ = 0;
  configuration_.reset();
}

void Store::WriteTo(Snapshot& snapshot) const {
  for (const auto& [key, value] : values_) AddPair(snapshot, key, &value);
  for (const auto& [id, session] : sessions_) *snapshot.add_sessions() = session;
  if (configuration_) *snapshot.mutable_configuration() = *configuration_;
}

Answer Store::Apply(const Command& command, uint64_t index) {
  Answer answer;
  answer.set_ticket(command.ticket());
  if (!command.has_operation() && command.writes().empty()) {
    OpenSession(index);
    answer.set_session(index);
    return answer;
  }
  const auto found = sessions_.find(command.session());
  if (found == sessions_.end()) {
    answer.set_status(Answer::SESSION_EXPIRED);
    return answer;
  }
  NoteChangeOf(found->first);
  Snapshot::Session& session = found->second;
  session.set_used_at(index);
  if (command.sequence() > session.sequence()) {
    session.set_sequence(command.sequence());
    if (command.has_operation()) *session.mutable_last() = Run(command.operation());
    session.clear_last_replies();
    for (const RedisCommand& write : command.writes()) session.add_last_replies(RunWrite(write, *this));
  } else {
    manyways::Node::Publish(RecognisedRetry{});
  }
  // If the session has gone on since, nobody waits for this.
  *answer.mutable_completion() = session.last();
  if (!command.has_operation()) *answer.mutable_replies() = session.last_replies();
  return answer;
}

Completion Store::Run(const Invocation& operation) {
  Completion completion;
  const std::string* const found = Find(operation.key());
  const std::string old_value = found != nullptr ? *found : "";
  if (operation.function() == Invocation::READ) {
    // A Redis client may have stored more than fits into the datagram with the answer.
    old_value.size() > kMostBytes ? completion.set_outcome(Completion::FAILED) : completion.set_value(old_value);
    return completion;
  }
  const std::string value = (operation.function() == Invocation::APPEND ? old_value : "") + operation.value();
  if (value.size() > kMostBytes ||
      (operation.function() == Invocation::COMPARE_AND_SET && old_value != operation.expected())) {
    completion.set_outcome(Completion::FAILED);
  } else if (value.empty()) {
    Remove(operation.key());
  } else {
    Put(operation.key(), value);
  }
  return completion;
}

const std::string* Store::Find(const std::string& key) const {
  const auto found = values_.find(key);
  return found != values_.end() ? &found->second : nullptr;
}

std::string& Store::Touch(const std::string& key) {
  for (StoreCopy* copy : copies_) copy->NoteChangeOf(key);
  const auto [pair, is_new] = values_.try_emplace(key);
  if (is_new) bytes_ += key.size();
  return pair->second;
}

void Store::Put(const std::string& key, const std::string& value) {
  std::string& stored = Touch(key);
  bytes_ += value.size() - stored.size();
  // Assigning would keep the memory of a larger old value.
  std::string(value).swap(stored);
}

size_t Store::Append(const std::string& key, const std::string& suffix) {
  bytes_ += suffix.size();
  return Touch(key).append(suffix).size();
}

bool Store::Remove(const std::string& key) {
  for (StoreCopy* copy : copies_) copy->NoteChangeOf(key);
  const auto pair = values_.extract(key);
  if (pair) bytes_ -= key.size() + pair.mapped().size();
  return !pair.empty();
}

void Store::OpenSession(uint64_t index) {
  if (sessions_.size() >= manyways::Node::Params<RaftParams>().most_sessions()) {
    const auto idlest =
        std::ranges::min_element(sessions_, {}, [](const auto& entry) { return entry.second.used_at(); });
    NoteChangeOf(idlest->first);
    sessions_.erase(idlest);
  }
  NoteChangeOf(index);
  sessions_[index].set_id(index);
  sessions_[index].set_used_at(index);
}

void Store::NoteChangeOf(uint64_t session) {
  for (StoreCopy* copy : copies_) copy->NoteChangeOf(session);
}

}  // namespace raft
