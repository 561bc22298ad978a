#pragma once

#include <cstddef>
#include <stdexcept>
#include <utility>

#include "api/internal/context.h"
#include "api/internal/payload.h"
#include "api/internal/type_spec.h"

namespace manyways::internal {

// A task that waits for calls. It goes on when any of the three counts runs out.
struct CallWaiter {
  bool satisfied() const { return replies <= 0 || timeouts <= 0 || endings <= 0; }
  void Note(bool replied) {
    --(replied ? replies : timeouts);
    --endings;
  }

  Waker waker = {};
  ptrdiff_t replies = 1;
  ptrdiff_t timeouts = 1;
  ptrdiff_t endings = 1;
};

// The part of a PendingCall that does not depend on the reply's type. A call is its time-out's timer: the timer's id
// travels with the request and comes back with the reply, so no table of calls is needed, and a reply that is late
// or repeated simply finds no timer.
class CallState {
 public:
  // The timer's callback.
  struct Timeout {
    void operator()() const { call->End(false); }

    CallState* call;
    Address peer;
  };

  // Whether it has its reply, or has timed out.
  bool done() const { return timer_ == TimerId{}; }

  // For the runtime: first offer the reply, and if that is kHandled, remove the timer and end the call.
  Dispatched Offer(Payload reply) { return take_reply_(*this, reply); }
  void End(bool replied) {
    timer_ = {};
    if (waiter_ == nullptr) return;
    waiter_->Note(replied);
    if (waiter_->satisfied()) std::exchange(waiter_, nullptr)->waker.Wake();
  }

  // Null unless a task waits. It lies in that task's frame.
  const CallWaiter* waiter() const { return waiter_; }

  // For awaiters.
  void Wakes(CallWaiter& waiter) {
    if (waiter_ != nullptr) throw std::logic_error("two tasks wait for one call");
    waiter_ = &waiter;
  }
  void StopWaking(const CallWaiter& waiter) {
    if (waiter_ == &waiter) waiter_ = nullptr;
  }

 protected:
  explicit CallState(Dispatched (*take_reply)(CallState&, Payload)) : take_reply_(take_reply) {}
  CallState(CallState&& other) noexcept : take_reply_(other.take_reply_) { TakeOver(other); }
  CallState& operator=(CallState&& other) noexcept {
    if (this == &other) return *this;
    Abandon();
    TakeOver(other);
    return *this;
  }
  ~CallState() { Abandon(); }

  void Begin(Address to, bool reliable, Payload request, Duration timeout) {
    timer_ = CurrentNode().Call(to, reliable, request, timeout, *this);
  }

 private:
  void TakeOver(CallState& other) {
    timer_ = std::exchange(other.timer_, {});
    waiter_ = std::exchange(other.waiter_, nullptr);
    if (!done()) CurrentNode().MoveCall(timer_, *this);
  }
  void Abandon() {
    if (!done()) CurrentNode().CancelTimer(timer_);
  }

  Dispatched (*take_reply_)(CallState& call, Payload reply);
  TimerId timer_{};
  CallWaiter* waiter_ = nullptr;
};

}  // namespace manyways::internal
