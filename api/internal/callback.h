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

// Owns a callable that takes no arguments. A trivially copyable callable of up to three words needs no allocation.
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

  // Returns a Callback that owns a coroutine's frame instead of a callable. The result must not be called.
  static Callback Owning(std::coroutine_handle<> frame) {
    Callback callback;
    new (callback.storage_.data()) std::coroutine_handle<>(frame);
    callback.operations_ = &kFrame;
    return callback;
  }

  // Only memcpy() makes the copy an object of the callable's type. GCC may drop a plain copy of the array as unused.
  Callback(Callback&& other) noexcept : operations_(std::exchange(other.operations_, nullptr)) {
    std::memcpy(storage_.data(), other.storage_.data(), sizeof storage_);
  }

  Callback& operator=(Callback&& other) noexcept {
    const Callback old(std::move(*this));
    operations_ = std::exchange(other.operations_, nullptr);
    std::memmove(storage_.data(), other.storage_.data(), sizeof storage_);
    return *this;
  }

  ~Callback() {
    if (operations_ != nullptr && operations_->destroy != nullptr) operations_->destroy(storage_.data());
  }

  void operator()() { operations_->invoke(storage_.data()); }

  // Returns the stored callable if its type is F, and null otherwise.
  template <typename F>
  F* target() {
    if constexpr (kFitsInline<F>) {
      return operations_ == &kInline<F> ? &As<F>(storage_.data()) : nullptr;
    } else {
      return operations_ == &kBoxed<F> ? As<F*>(storage_.data()) : nullptr;
    }
  }

  // A callable that only delivers a message can be saved in a checkpoint. It declares this by having the method
  // `uint32_t Message(PayloadCopy* copy) const`. For such a callable, this returns the message's type, and stores the
  // message in `copy` unless that is null. For any other callable, it returns zero.
  uint32_t Message(PayloadCopy* copy = nullptr) const {
    const bool has_one = operations_ != nullptr && operations_->message != nullptr;
    return has_one ? operations_->message(const_cast<unsigned char*>(storage_.data()), copy) : 0;
  }

  // Returns the address of the function that invokes the callable, for use by debuggers.
  const void* code() const { return reinterpret_cast<const void*>(operations_->invoke); }

  // Returns the first captured word. It often points to the data that the call will use, so it is worth prefetching.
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
