#pragma once

// Calls a handler, and makes a reply of what it returns.

#include <optional>
#include <type_traits>

#include "api/caller.h"
#include "api/node.h"
#include "api/task.h"

namespace manyways::internal {

template <typename Answer>
void ReplyWith(const Caller& caller, const Answer& answer) {
  if (!Node::ReplyTo(caller, answer)) CurrentNode().NoteUnsentReply(caller);
}

template <typename Answer>
void ReplyWith(const Caller& caller, const std::optional<Answer>& answer) {
  if (answer) ReplyWith(caller, *answer);
}

// The copies in this frame let the handler take both by reference, like any other.
template <typename Role, typename M>
Task<> HandleAsTask(Role* node, Caller caller, M message) {
  if constexpr (std::is_same_v<decltype(node->On(caller, message)), Task<>>) {
    co_await node->On(caller, message);
  } else {
    ReplyWith(caller, co_await node->On(caller, message));
  }
}

template <typename Role, typename M>
void Handle(Role& node, const Caller& from, const M& message) {
  static_assert(
      requires { node.On(from, message); }, "each type in Messages needs a public handler: On(Address, const Type&)");
  using Returned = decltype(node.On(from, message));
  if constexpr (std::is_void_v<Returned>) {
    node.On(from, message);
  } else if constexpr (kIsTask<Returned>) {
    Node::Spawn(HandleAsTask(&node, from, message));
  } else {
    ReplyWith(from, node.On(from, message));
  }
}

template <typename Role, typename M>
Task<> HandleTimerAsTask(Role* node, M message) {
  co_await node->On(message);
}

template <typename Role, typename M>
void HandleTimer(Role& node, const M& message) {
  static_assert(requires { node.On(message); }, "each type in Timers needs a public handler: On(const Type&)");
  if constexpr (kIsTask<decltype(node.On(message))>) {
    Node::Spawn(HandleTimerAsTask(&node, message));
  } else {
    node.On(message);
  }
}

template <typename O, typename Fact>
void HandleFact(O& observer, Address node, const Fact& fact) {
  static_assert(
      requires { observer.On(node, fact); }, "each type in Facts needs a public handler: On(Address, const Type&)");
  observer.On(node, fact);
}

}  // namespace manyways::internal
