#pragma once

// Usual mistakes, each of which fails to compile in one line. Unlike a static_assert's, that line names the types.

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
MANYWAYS_MISTAKE("a message is a Protobuf message, or a plain struct with no constructor, string or container")
void UnsendableType();

template <typename M>
MANYWAYS_MISTAKE(
    "a struct that is a message may have no pointer, and no padding between or after its fields; "
    "widen or reorder them, or use a Protobuf message")
void UnsendableLayout();

// For a type that is known to be no message.
template <typename M>
void RefuseAsMessage() {
  if constexpr (std::is_aggregate_v<M> && std::is_trivially_copyable_v<M>) {
    UnsendableLayout<M>();
  } else {
    UnsendableType<M>();
  }
}

// The base of what gives a `Value` when it is awaited. It catches the attempts to use the one as the other.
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
