#pragma once

#include <algorithm>
#include <string>

#include "api/linearizability/operation.pb.h"
#include "examples/libraft/libraft.pb.h"
#include "examples/libraft/messages.h"

namespace libraft {

// Returns the text that a command writes or appends.
inline std::string TextOf(const Command& command) { return std::to_string(command.value) + ' '; }

// Applies a command unless it is a retry, and returns what the last command of its session has read.
inline const std::string& Apply(StoreState& store, const Command& command) {
  store.set_commands(store.commands() + 1);
  auto& sessions = *store.mutable_sessions();
  const auto known = std::ranges::find(sessions, command.session, &StoreState::Session::id);
  StoreState::Session& session = known == sessions.end() ? *sessions.Add() : *known;
  if (command.sequence <= session.sequence()) return session.value();

  while (static_cast<uint32_t>(store.values_size()) <= command.key) store.add_values();
  std::string& value = *store.mutable_values(static_cast<int>(command.key));
  if (command.function == manyways::Invocation::WRITE) value = TextOf(command);
  if (command.function == manyways::Invocation::APPEND) value += TextOf(command);
  session.set_id(command.session);
  session.set_sequence(command.sequence);
  session.set_value(command.function == manyways::Invocation::READ ? value : "");
  return session.value();
}

}  // namespace libraft
