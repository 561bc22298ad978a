#pragma once

#include "runtime_core/node/calls.h"
#include "runtime_core/node/handler_context.h"
#include "runtime_core/node/sender.h"

namespace manyways {

// The path of an incoming message: it is recorded, decoded if there is a codec, and given to the role's handler, to
// the call that it answers, to the stream that it concerns, or to the node's MemberChanges.
class MessageReceiver {
 public:
  MessageReceiver(HandlerContext& context, NodeCalls& calls, NodeStreams& streams, MessageSender& sender)
      : context_(context), calls_(calls), streams_(streams), sender_(sender) {}

  void Receive(NodeState& state, const Arrival& arrival);

  // The usual path of a datagram, for an engine to inline: it then saves no registers and builds no Arrival. The
  // context must be plain, the node running and not watched, and the message no reply.
  [[gnu::always_inline]] static void ReceivePlainly(HandlerContext& context, NodeState& state, const Caller& from,
                                                    internal::Payload message) {
    context.Run(state, [&]() __attribute__((always_inline)) { RunHandler(context, state, from, message); });
  }

 private:
  [[gnu::always_inline]] static void RunHandler(HandlerContext& context, NodeState& state, const Caller& from,
                                                internal::Payload message) {
    const uint64_t before = state.hash;
    state.hash = digest::Mix(digest::Mix(before, context.now), digest::Step::kMessage, from, message);
    context.counters.CountEvent();
    const internal::Dispatched result = context.RoleOf(state).deliver(state.object(), from, message);
    if (result != internal::Dispatched::kHandled) [[unlikely]] {
      state.hash = before;
      context.counters.UncountEvent();
      context.CountDrop(result);
    }
  }
  void Deliver(NodeState& state, const Caller& from, internal::Payload message);
  [[gnu::noinline]] void Decode(NodeState& state, const Arrival& arrival);
  [[gnu::noinline]] bool Admit(NodeState& state, const Arrival& arrival);

  HandlerContext& context_;
  NodeCalls& calls_;
  NodeStreams& streams_;
  MessageSender& sender_;
};

}  // namespace manyways
