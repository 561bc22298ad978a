#pragma once

// Turns common mistakes into one-line compile errors. Unlike a static_assert's message, these errors name the types.

#include <concepts>
#include <type_traits>

#define MANYWAYS_MISTAKE(way_out) __attribute__((unavailable(way_out)))

namespace manyways::internal {

template <typename Role, typename M>
MANYWAYS_MISTAKE("each type in Messages needs a public handler: On(Address from, const M& message)")
void MissingHandler();

template <typename Role, typename M>
MANYWAYS_MISTAKE("each type in Timers needs a public handler: On(const M& timer)")
void MissingTimerHandler();

template <typename Observer, typename Fact>
MANYWAYS_MISTAKE("each type in Facts needs a public handler: On(Address node, const Fact& fact)")
void MissingFactHandler();

template <typename Codec, typename M>
MANYWAYS_MISTAKE("each type in a codec's Messages needs a public encoder: Encode(Address to, const M& message)")
void MissingEncoder();

template <typename M>
MANYWAYS_MISTAKE(
    "a message is a Protobuf message, RawBytes, or a plain struct with no constructor, string or container")
void UnsendableType();

template <typename M>
MANYWAYS_MISTAKE(
    "a struct that is a message may have no pointer, and no padding between or after its fields; "
    "widen or reorder them, or use a Protobuf message")
void UnsendableLayout();

// Causes the compile error that explains why M is not a valid message type.
template <typename M>
void RefuseAsMessage() {
  if constexpr (std::is_aggregate_v<M> && std::is_trivially_copyable_v<M>) {
    UnsendableLayout<M>();
  } else {
    UnsendableType<M>();
  }
}

// The base class of objects that yield a `Value` when awaited. Using such an object as if it were the value, without
// co_await, is a compile error.
template <typename Value>
struct Awaitable {
  template <std::same_as<Value> T>
  MANYWAYS_MISTAKE("you forgot co_await")
  operator T() const;  // NOLINT(google-explicit-constructor)
  MANYWAYS_MISTAKE("you forgot co_await") explicit operator bool() const;
  MANYWAYS_MISTAKE("you forgot co_await") void operator*() const;
  MANYWAYS_MISTAKE("you forgot co_await") void* operator->() const;
};

}  // namespace manyways::internal

#undef MANYWAYS_MISTAKE
