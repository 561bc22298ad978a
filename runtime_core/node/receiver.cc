#include "runtime_core/node/receiver.h"

#include <string>

#include "runtime_core/node/streams.h"
#include "runtime_core/trace/members_changed.h"

namespace manyways {
namespace {

[[gnu::noinline]] void TakeMemberChange(HandlerContext& context, NodeState& state, internal::Payload change) {
  context.BeginEvent(state, digest::Step::kMessage, change.type);
  state.hash = digest::Mix(state.hash, change.view());
  MemberChanges::Tell(state, context.pool, change.view());
}

}  // namespace

void MessageReceiver::Receive(NodeState& state, const Arrival& arrival) {
  if (!state.running) return context_.CountDrop(Drop::kReceiverDown);
  if (!context_.is_local_and_unrecorded(state) && !Admit(state, arrival)) return;
  context_.Run(state, [&] {
    if (context_.codec() != nullptr && !arrival.from.reliable) return Decode(state, arrival);
    Deliver(state, arrival.from, arrival.payload);
  });
}

inline void MessageReceiver::Deliver(NodeState& state, const Caller& from, internal::Payload message) {
  if (state.watched) [[unlikely]] {
    context_.ports.listener->OnReceive(message.type, context_.FullSizeOf(message));
  }
  if (from.delivery == Delivery::kReply) return calls_.DeliverReply(state, from, message);
  if (from.reliable && IsStreamMessage(message.type)) return streams_.Deliver(from, message);
  if (IsMembersChanged(from.address, message.type)) return TakeMemberChange(context_, state, message);
  RunHandler(context_, state, from, message);
}

void MessageReceiver::Decode(NodeState& state, const Arrival& arrival) {
  internal::InboxContents contents;
  Inbox inbox(contents);
  state.codec(context_.RoleOf(state))->Decode(arrival.from, arrival.payload.view(), inbox);
  if (contents.messages.empty()) context_.CountDrop(Drop::kMalformed);
  for (const std::string& answer : contents.answers) sender_.TransmitEncoded(arrival.from, answer);
  for (const auto& [delivery, call, message] : contents.messages) {
    Deliver(state, {arrival.from.address, delivery, false, call}, message.payload());
  }
}

bool MessageReceiver::Admit(NodeState& state, const Arrival& arrival) {
  const Caller& from = arrival.from;
  return context_.Admit(state, {.kind = from.reliable ? TraceRecord::Kind::kReliable : TraceRecord::Kind::kMessage,
                                .from = from.address,
                                .delivery = from.delivery,
                                .call = from.call,
                                .incarnation = arrival.incarnation,
                                .count = arrival.count,
                                .type = arrival.payload.type,
                                .bytes = arrival.payload.view()});
}

}  // namespace manyways
