#pragma once

#include <cstddef>
#include <stdexcept>
#include <utility>

#include "api/internal/context.h"
#include "api/internal/payload.h"
#include "api/internal/type_spec.h"

namespace manyways::internal {

// The state of a task that waits for calls. It counts down the replies, time-outs and ended calls that the task waits
// for, and the task resumes when any of the three counts reaches zero.
//
// The waiter is the head of a linked list of its calls. Either side can therefore detach from the other, even after a
// call has been moved.
class CallWaiter {
 public:
  CallWaiter() = default;
  CallWaiter(ptrdiff_t replies, ptrdiff_t timeouts) : replies_(replies), timeouts_(timeouts), endings_(0) {}
  CallWaiter(const CallWaiter&) = delete;
  CallWaiter& operator=(const CallWaiter&) = delete;
  ~CallWaiter() {
    Release();
    if (alarm_ != TimerId{}) CurrentNode().timers->Cancel(alarm_);
  }

  bool satisfied() const { return replies_ <= 0 || timeouts_ <= 0 || endings_ <= 0; }
  void ExpectEndings(ptrdiff_t count) { endings_ = count; }
  void Note(bool replied) {
    --(replied ? replies_ : timeouts_);
    --endings_;
  }

  // Throws std::logic_error if another task waits for the call.
  inline void Add(CallState& call);
  // Returns the call that was added last, or null if there is none.
  CallState* latest() const { return latest_; }
  // Detaches all calls, and returns how many there were.
  inline size_t Release();
  // Call this when the task resumes. Throws std::logic_error if the task was woken because a call was destroyed.
  void RequireCalls() const {
    if (alarm_ != TimerId{}) ThrowDestroyedCall();
  }

  Waker waker = {};

 private:
  friend class CallState;

  // Detaches all calls and wakes the task, but only after the running handler returns, as that may still cancel the
  // task.
  void Abandon();
  [[noreturn]] static void ThrowDestroyedCall();

  ptrdiff_t replies_ = 1;
  ptrdiff_t timeouts_ = 1;
  ptrdiff_t endings_ = 1;
  CallState* latest_ = nullptr;
  TimerId alarm_{};  // The timer that Abandon() sets.
};

// The part of a PendingCall that does not depend on the reply's type. A pending call is stored in the timer table, as
// the timer for its time-out. The timer's id travels with the request and comes back with the reply. So no table of
// calls is needed, and a reply that is late or repeated finds no timer.
class CallState {
 public:
  // The timer's callback.
  struct Timeout {
    void operator()() const { call->End(false); }

    CallState* call;
    Address peer;
  };

  // Whether the call has received its reply or has timed out.
  bool done() const { return timer_ == TimerId{}; }

  // The runtime first passes a reply to Offer(). If that returns kHandled, it removes the timer and calls End().
  Dispatched Offer(Payload reply) { return take_reply_(*this, reply); }
  void End(bool replied) {
    timer_ = {};
    if (waiter_ == nullptr) return;
    waiter_->Note(replied);
    if (waiter_->satisfied()) waiter_->waker.Wake();
  }

  // Returns null unless a task waits for this call. The waiter is stored in that task's coroutine frame.
  const CallWaiter* waiter() const { return waiter_; }
  // If a task waits for this call, returns the call that it added to its waiter just before, or null.
  const CallState* earlier() const { return earlier_; }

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
    timer_ = CurrentNode().calls->Begin(to, reliable, request, timeout, *this);
  }

 private:
  friend class CallWaiter;

  void TakeOver(CallState& other) {
    timer_ = std::exchange(other.timer_, {});
    waiter_ = std::exchange(other.waiter_, nullptr);
    if (waiter_ != nullptr) {
      earlier_ = other.earlier_;
      link_ = other.link_;
      *link_ = this;
      if (earlier_ != nullptr) earlier_->link_ = &earlier_;
    }
    if (!done()) CurrentNode().calls->Move(timer_, *this);
  }
  void Abandon() {
    if (!done()) CurrentNode().timers->Cancel(timer_);
    if (waiter_ != nullptr) LeaveWaiter();
  }
  void LeaveWaiter();

  Dispatched (*take_reply_)(CallState& call, Payload reply);
  TimerId timer_{};
  CallWaiter* waiter_ = nullptr;
  // The links of the waiter's list: the call that was added before this one, and the pointer that points to this one.
  CallState* earlier_ = nullptr;
  CallState** link_ = nullptr;
};

void CallWaiter::Add(CallState& call) {
  if (call.waiter_ != nullptr) throw std::logic_error("two tasks wait for one call");
  call.waiter_ = this;
  call.earlier_ = std::exchange(latest_, &call);
  call.link_ = &latest_;
  if (call.earlier_ != nullptr) call.earlier_->link_ = &call.earlier_;
}

size_t CallWaiter::Release() {
  size_t count = 0;
  for (; latest_ != nullptr; latest_ = latest_->earlier_, ++count) latest_->waiter_ = nullptr;
  return count;
}

}  // namespace manyways::internal
