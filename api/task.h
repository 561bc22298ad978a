#pragma once

#include <coroutine>
#include <exception>
#include <utility>

#include "api/internal/mistakes.h"
#include "api/internal/promise.h"

namespace manyways {

// The return type of a coroutine: code that reads sequentially, and lets the node's other handlers run wherever it
// says co_await. It starts when it is awaited, or given to Node::Spawn(). Awaiting it gives its value, or throws its
// exception.
//
// As in any C++ coroutine, a parameter that is a reference must outlive the task: a spawned one takes values.
template <typename T = void>
class [[nodiscard("you forgot co_await or Spawn(): until then a task does nothing")]] Task
    : public internal::Awaitable<T> {
 public:
  using promise_type = internal::Promise<T>;

  Task(Task&& other) noexcept : frame_(std::exchange(other.frame_, nullptr)) {}
  Task& operator=(Task&& other) noexcept {
    const Task old(std::exchange(frame_, std::exchange(other.frame_, nullptr)));
    return *this;
  }
  ~Task() {
    if (frame_) frame_.destroy();
  }

  auto operator co_await() && {
    struct Awaiter : std::suspend_always {
      // Running it as a plain call keeps the stack flat when a loop awaits tasks that never suspend. Handing over to
      // it would do that only where the compiler makes tail calls.
      bool await_suspend(std::coroutine_handle<> awaiter) const {
        frame.resume();
        frame.promise().awaiter = awaiter;
        return !frame.done();
      }
      T await_resume() const {
        if (frame.promise().exception) std::rethrow_exception(frame.promise().exception);
        return frame.promise().TakeValue();
      }
      std::coroutine_handle<promise_type> frame;
    };
    return Awaiter{{}, frame_};
  }

 private:
  friend class Node;
  friend promise_type;

  explicit Task(std::coroutine_handle<promise_type> frame) : frame_(frame) {}

  std::coroutine_handle<promise_type> frame_;
};

inline Task<> internal::Promise<void>::get_return_object() {
  return Task<>(std::coroutine_handle<Promise>::from_promise(*this));
}

}  // namespace manyways
