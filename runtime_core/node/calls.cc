#include "runtime_core/node/calls.h"

#include "api/internal/call_state.h"

namespace manyways {

using CallTimeout = internal::CallState::Timeout;
using digest::Mix;

TimerId NodeCalls::Begin(Address to, bool reliable, internal::Payload request, Duration timeout,
                         internal::CallState& call) {
  const TimerId id = timers_.Set(timeout, Duration::zero(), internal::Callback(CallTimeout{&call, to}));
  const Caller callee{to, Delivery::kRequest, reliable, static_cast<uint64_t>(id) ^ context_.node->random.key()};
  try {
    reliable ? static_cast<void>(context_.connections->Send(callee, request))
             : context_.datagrams->Send(callee, request);
  } catch (...) {
    timers_.Cancel(id);  // The send threw, so `call` will never be fully constructed.
    throw;
  }
  return id;
}

void NodeCalls::Move(TimerId id, internal::CallState& call) {
  TimerTable::Timer* const timer = context_.state().timers.Find(id);
  if (timer != nullptr) timer->callback.target<CallTimeout>()->call = &call;
}

void NodeCalls::DeliverReply(NodeState& state, const Caller& from, internal::Payload reply) {
  TimerTable::Timer* const timer = state.TimerOfCall(from.call);
  const CallTimeout* const timeout = timer != nullptr ? timer->callback.target<CallTimeout>() : nullptr;
  if (timeout == nullptr || timeout->peer != from.address) return context_.CountDrop(Drop::kLateReply);
  internal::CallState& call = *timeout->call;
  if (const auto result = call.Offer(reply); result != internal::Dispatched::kHandled) {
    return context_.CountDrop(result);
  }
  context_.counters.CountEvent();
  state.hash = Mix(Mix(state.hash, context_.now), digest::Step::kMessage, from, reply);
  state.hash = Mix(state.hash, TimerTable::CountOf(timer->id));
  state.timers.Remove(*timer);
  call.End(true);
}

}  // namespace manyways
