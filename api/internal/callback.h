#pragma once

#include <array>
#include <concepts>
#include <coroutine>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

#include "api/internal/payload.h"

namespace manyways::internal {

// Owns a callable that takes no arguments. One that captures up to three plain words needs no allocation.
class Callback {
 public:
  Callback() = default;

  template <std::invocable F>
    requires(!std::same_as<F, Callback>)
  explicit Callback(F function) {
    if constexpr (kFitsInline<F>) {
      new (storage_.data()) F(std::move(function));
      operations_ = &kInline<F>;
    } else {
      new (storage_.data()) F*(new F(std::move(function)));
      operations_ = &kBoxed<F>;
    }
  }

  // Owns a coroutine's frame instead, and is not to be called.
  static Callback Owning(std::coroutine_handle<> frame) {
    Callback callback;
    new (callback.storage_.data()) std::coroutine_handle<>(frame);
    callback.operations_ = &kFrame;
    return callback;
  }

  Callback(Callback&& other) noexcept
      : operations_(std::exchange(other.operations_, nullptr)), storage_(other.storage_) {}

  Callback& operator=(Callback&& other) noexcept {
    const Callback old(std::move(*this));
    operations_ = std::exchange(other.operations_, nullptr);
    storage_ = other.storage_;
    return *this;
  }

  ~Callback() {
    if (operations_ != nullptr && operations_->destroy != nullptr) operations_->destroy(storage_.data());
  }

  void operator()() { operations_->invoke(storage_.data()); }

  // Null unless the callable is an F.
  template <typename F>
  F* target() {
    static_assert(kFitsInline<F>);
    return operations_ == &kInline<F> ? &As<F>(storage_.data()) : nullptr;
  }

  // A callable that only delivers a message says so with `uint32_t Message(PayloadCopy* copy) const`, and can then be
  // saved. This gives that message's type and, unless `copy` is null, its bytes. For any other, it gives zero.
  uint32_t Message(PayloadCopy* copy = nullptr) const {
    const bool has_one = operations_ != nullptr && operations_->message != nullptr;
    return has_one ? operations_->message(const_cast<unsigned char*>(storage_.data()), copy) : 0;
  }

  // For debuggers: where the code of the call begins.
  const void* code() const { return reinterpret_cast<const void*>(operations_->invoke); }

  // The first word that was captured: very often a pointer to what the call will touch, and so worth prefetching.
  const void* first_word() const {
    const void* word = nullptr;
    std::memcpy(static_cast<void*>(&word), storage_.data(), sizeof word);
    return word;
  }

 private:
  using Storage = std::array<unsigned char, 3 * sizeof(void*)>;

  struct Operations {
    void (*invoke)(void* storage);
    void (*destroy)(void* storage);
    uint32_t (*message)(void* storage, PayloadCopy* copy);
  };

  template <typename T>
  static T& As(void* storage) {
    return *std::launder(static_cast<T*>(storage));
  }

  template <typename F>
  static constexpr bool kFitsInline =
      sizeof(F) <= sizeof(Storage) && alignof(F) <= alignof(void*) && std::is_trivially_copyable_v<F>;
  template <typename F>
  static constexpr auto MessageOperation() -> decltype(Operations::message) {
    if constexpr (!requires(const F& function, PayloadCopy* copy) { function.Message(copy); }) {
      return nullptr;
    } else if constexpr (kFitsInline<F>) {
      return [](void* storage, PayloadCopy* copy) { return As<F>(storage).Message(copy); };
    } else {
      return [](void* storage, PayloadCopy* copy) { return As<F*>(storage)->Message(copy); };
    }
  }

  template <typename F>
  static constexpr Operations kInline = {[](void* storage) { As<F>(storage)(); }, nullptr, MessageOperation<F>()};
  template <typename F>
  static constexpr Operations kBoxed = {[](void* storage) { (*As<F*>(storage))(); },
                                        [](void* storage) { delete As<F*>(storage); }, MessageOperation<F>()};
  static constexpr Operations kFrame = {nullptr, [](void* storage) { As<std::coroutine_handle<>>(storage).destroy(); },
                                        nullptr};

  const Operations* operations_ = nullptr;
  alignas(void*) Storage storage_{};
};

}  // namespace manyways::internal
