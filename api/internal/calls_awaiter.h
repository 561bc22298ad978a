#pragma once

#include <coroutine>
#include <cstddef>
#include <iterator>
#include <optional>
#include <type_traits>

#include "api/internal/call_state.h"
#include "api/internal/mistakes.h"

namespace manyways::internal {

// Waits until `wanted` of the calls have replies, more than `tolerated` have timed out, or all have ended.
// `Verdict` makes the result out of the calls.
template <typename Calls, typename Verdict>
class [[nodiscard("you forgot co_await")]] CallsAwaiter
    : public Awaitable<std::invoke_result_t<Verdict, const Calls&>> {
 public:
  CallsAwaiter(Calls& calls, ptrdiff_t wanted, ptrdiff_t tolerated, Verdict verdict)
      : calls_(calls), waiter_{.replies = wanted, .timeouts = tolerated + 1, .endings = 0}, verdict_(verdict) {}
  CallsAwaiter(const CallsAwaiter&) = delete;
  CallsAwaiter& operator=(const CallsAwaiter&) = delete;
  ~CallsAwaiter() {
    for (CallState& call : calls_) call.StopWaking(waiter_);
  }

  bool await_ready() {
    waiter_.endings = std::ssize(calls_);
    for (const auto& call : calls_) {
      if (call.done()) waiter_.Note(call.result().has_value());
    }
    return waiter_.satisfied();
  }
  void await_suspend(std::coroutine_handle<> frame) {
    waiter_.waker = Waker::For(frame);
    for (CallState& call : calls_) call.Wakes(waiter_);
  }
  auto await_resume() {
    for (CallState& call : calls_) call.StopWaking(waiter_);
    return verdict_(calls_);
  }

 private:
  Calls& calls_;
  CallWaiter waiter_;
  Verdict verdict_;
};

template <typename Calls>
size_t CountReplies(const Calls& calls) {
  size_t replies = 0;
  for (const auto& call : calls) replies += call.result() ? 1 : 0;
  return replies;
}

template <typename Calls>
std::optional<size_t> FirstWithReply(const Calls& calls) {
  size_t index = 0;
  for (const auto& call : calls) {
    if (call.result()) return index;
    ++index;
  }
  return std::nullopt;
}

template <typename Calls>
std::optional<size_t> FirstDone(const Calls& calls) {
  size_t index = 0;
  for (const auto& call : calls) {
    if (call.done()) return index;
    ++index;
  }
  return std::nullopt;
}

}  // namespace manyways::internal
