#pragma once

#include <coroutine>
#include <cstddef>
#include <exception>
#include <optional>
#include <utility>

#include "api/internal/context.h"

namespace manyways {

template <typename T>
class Task;

namespace internal {

class PromiseBase {
 public:
  static void* operator new(size_t size) { return CurrentNode().AllocateFrame(size); }
  static void operator delete(void* frame, size_t size) { CurrentNode().FreeFrame(frame, size); }

  static std::suspend_always initial_suspend() noexcept { return {}; }
  auto final_suspend() noexcept {
    struct Finish : std::suspend_always {
      std::coroutine_handle<> await_suspend(std::coroutine_handle<> /*self*/) const noexcept { return next; }
      std::coroutine_handle<> next;
    };
    if (spawned) {
      RunningTask& task = *CurrentNode().running_task;
      task.over = true;
      task.exception = std::move(exception);
    }
    return Finish{{}, awaiter ? awaiter : std::noop_coroutine()};
  }
  void unhandled_exception() noexcept { exception = std::current_exception(); }

  std::coroutine_handle<> awaiter;
  std::exception_ptr exception;
  bool spawned = false;
};

template <typename T>
class Promise : public PromiseBase {
 public:
  Task<T> get_return_object() { return Task<T>(std::coroutine_handle<Promise>::from_promise(*this)); }
  void return_value(T value) { value_.emplace(std::move(value)); }
  T TakeValue() { return std::move(*value_); }

 private:
  std::optional<T> value_;
};

template <>
class Promise<void> : public PromiseBase {
 public:
  Task<void> get_return_object();
  void return_void() {}
  void TakeValue() {}
};

}  // namespace internal

// The return type of a coroutine: code that reads sequentially, and lets the node's other handlers run wherever it
// says co_await. It starts when it is awaited, or given to Node::Spawn(). Awaiting it gives its value, or throws its
// exception.
//
// As in any C++ coroutine, a parameter that is a reference must outlive the task: a spawned one takes values.
template <typename T = void>
class [[nodiscard("a task does nothing until you co_await it or Spawn() it")]] Task {
 public:
  using promise_type = internal::Promise<T>;

  explicit Task(std::coroutine_handle<promise_type> frame) : frame_(frame) {}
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

  std::coroutine_handle<promise_type> frame_;
};

inline Task<> internal::Promise<void>::get_return_object() {
  return Task<>(std::coroutine_handle<Promise>::from_promise(*this));
}

namespace internal {

template <typename T>
inline constexpr bool kIsTask = false;
template <typename T>
inline constexpr bool kIsTask<Task<T>> = true;

// A coroutine lambda refers to its captures and does not copy them, so the lambda must live as long as its task.
template <typename Function>
Task<> KeepAndAwait(Function function) {
  co_await function();
}

// Suspends a task until a timer's callback wakes it.
class TimerAwaiter : public std::suspend_always {
 public:
  TimerAwaiter() = default;
  TimerAwaiter(const TimerAwaiter&) = delete;
  TimerAwaiter& operator=(const TimerAwaiter&) = delete;
  ~TimerAwaiter() {
    if (timer_ != TimerId{}) CurrentNode().CancelTimer(timer_);
  }

  void await_resume() { timer_ = {}; }

 protected:
  static Callback Waking(std::coroutine_handle<> frame) { return Callback(Waker::For(frame)); }
  void Await(TimerId timer) { timer_ = timer; }

 private:
  TimerId timer_{};
};

// What Node::Sleep() returns.
class [[nodiscard("co_await it")]] Sleeper : public TimerAwaiter {
 public:
  explicit Sleeper(Duration delay) : delay_(delay) {}

  void await_suspend(std::coroutine_handle<> frame) {
    Await(CurrentNode().SetTimer(delay_, Duration::zero(), Waking(frame)));
  }

 private:
  Duration delay_;
};

// What Disk::Sync() returns.
class [[nodiscard("co_await it, or pass an action")]] SyncAwaiter : public TimerAwaiter {
 public:
  void await_suspend(std::coroutine_handle<> frame) { Await(CurrentNode().Sync(Waking(frame))); }
};

}  // namespace internal
}  // namespace manyways
