#pragma once

// Type-erased descriptions of a protocol's classes. Each class has one table of functions, which all its nodes share.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <new>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "api/codec.h"
#include "api/internal/context.h"
#include "api/internal/handling.h"
#include "api/internal/payload.h"
#include "api/internal/type_spec.h"
#include "api/node.h"
#include "api/observer.h"

namespace manyways {
class ForeignNode;
class Protocol;
}  // namespace manyways

namespace manyways::internal {

struct RoleSpec {
  std::string name;
  const void* identity;
  size_t size;
  void (*construct)(void* storage);
  Node& (*node)(void* storage);
  Dispatched (*deliver)(void* storage, const Caller& from, Payload message);
  Dispatched (*deliver_timer)(void* storage, Payload message);
  // Both are null unless the role supports checkpoints. `restore` constructs the node if `state` has the right type.
  void (*save)(const void* storage, PayloadCopy& state) = nullptr;
  Dispatched (*restore)(void* storage, Payload state) = nullptr;
  bool (*can_save)(const void* storage) = nullptr;  // Null if the role can be saved at any time.
  uint64_t (*key)(const World& world, uint32_t member) = nullptr;
  Duration (*least_timeout)(const World& world) = nullptr;
  std::span<const std::byte> (*busy_memory)(const void* storage) = nullptr;
  // Null unless the role hosts foreign code. The runtime passes it the node's code that reaches it in no other way than
  // through this table or the API: a task that is to be resumed, and a test's action.
  void (*run_hosted)(void* storage, Callback action) = nullptr;
  bool needs_one_thread = false;  // Whether the role's nodes must stay on the thread on which they started.
};

enum class ObserverKind : uint8_t { kObserver, kAlways, kEventually, kSometimes };

struct ObserverSpec {
  std::string name;
  ObserverKind kind;
  Observer* (*create)();  // The caller owns the result. It is a Property unless the kind is kObserver.
  Dispatched (*deliver)(Observer& observer, Address node, Payload fact);
  std::vector<uint32_t> facts;  // The numbers of the types that `deliver` takes.
};

struct CodecSpec {
  Codec* (*create)() = nullptr;  // The caller owns the result.
  Dispatched (*encode)(Codec& codec, const Caller& to, Payload message, std::string& datagram) = nullptr;
};

struct PaddingSpec {
  TypeSpec type;
  std::function<uint64_t(Payload message)> bytes;
};

struct ProtocolSpec {
  // Returns null unless messages of this type stand for more bytes than they hold.
  const PaddingSpec* FindPadding(uint32_t type) const {
    for (const PaddingSpec& padding : paddings) {
      if (padding.type.number == type) return &padding;
    }
    return nullptr;
  }
  uint64_t PaddingOf(Payload message) const {
    const PaddingSpec* const padding = FindPadding(message.type);
    return padding != nullptr ? padding->bytes(message) : 0;
  }

  std::string name;
  std::vector<RoleSpec> roles;
  std::vector<ObserverSpec> observers;
  std::vector<TypeSpec> types;      // May contain duplicates.
  std::vector<TypeSpec> own_types;  // The types that never leave a node: its timers and its saved state.
  TypeSpec params;
  void (*check_params)(const google::protobuf::Message& params) = nullptr;
  CodecSpec codec;
  std::vector<PaddingSpec> paddings;
};

const ProtocolSpec& SpecOf(const Protocol& protocol);

// Nodes are aligned to cache lines, so a role cannot require a greater alignment.
inline constexpr size_t kNodeAlignment = 64;

template <typename... Messages>
void AddTypes(MessageList<Messages...> /*list*/, [[maybe_unused]] std::vector<TypeSpec>& types) {
  (types.push_back(SpecifyType<Messages>()), ...);
}

// Converts to whichever type of parameters a role's Key() or LeastTimeout() takes.
struct AnyParams {
  template <ProtobufMessage P>
  operator const P&() const {  // NOLINT(google-explicit-constructor)
    return ParamsOf<P>(*world);
  }
  const World* world;
};

template <typename R>
uint64_t KeyOfRole(const World& world, uint32_t member) {
  if constexpr (requires { R::Key(world.seed, member); }) {
    return R::Key(world.seed, member);
  } else {
    return R::Key(world.seed, member, AnyParams{&world});
  }
}

template <typename R>
Duration LeastTimeoutOfRole(const World& world) {
  if constexpr (requires { R::LeastTimeout(); }) {
    return R::LeastTimeout();
  } else {
    return R::LeastTimeout(AnyParams{&world});
  }
}

template <typename R>
concept OffersCheckpoints = requires(const R& node) { requires Message<decltype(node.Save())>; };

template <OffersCheckpoints R>
using SavedState = decltype(std::declval<const R&>().Save());

template <OffersCheckpoints R>
void SpecifyCheckpoints(RoleSpec& spec) {
  using State = SavedState<R>;
  static_assert(std::is_constructible_v<R, const State&>,
                "a role with Save() needs a public constructor that takes what Save() returns");
  spec.save = [](const void* storage, PayloadCopy& state) {
    state.Assign(kWireNumber<State>, Encode(std::launder(static_cast<const R*>(storage))->Save()).payload().view());
  };
  spec.restore = [](void* storage, Payload state) {
    return Dispatch(MessageList<State>(), state, [&](const State& saved) { new (storage) R(saved); });
  };
  if constexpr (requires(const R& node) { node.CanSave(); }) {
    spec.can_save = [](const void* storage) -> bool { return std::launder(static_cast<const R*>(storage))->CanSave(); };
  }
}

template <typename R>
RoleSpec SpecifyRole(std::string_view name) {
  static_assert(std::is_base_of_v<Node, R>, "a role must derive from manyways::Node");
  static_assert(std::is_default_constructible_v<R>, "a role needs a public constructor without arguments");
  static_assert(alignof(R) <= kNodeAlignment, "a role may be aligned to 64 bytes at most");
  RoleSpec spec{
      .name = std::string(name),
      .identity = IdentityOf<R>(),
      .size = sizeof(R),
      .construct = [](void* storage) { new (storage) R(); },
      .node = [](void* storage) -> Node& { return *std::launder(static_cast<R*>(storage)); },
      .deliver =
          [](void* storage, const Caller& from, Payload payload) {
            R& node = *std::launder(static_cast<R*>(storage));
            return Dispatch(typename R::Messages(), payload, [&](const auto& message) { Handle(node, from, message); });
          },
      .deliver_timer =
          [](void* storage, Payload payload) {
            R& node = *std::launder(static_cast<R*>(storage));
            return Dispatch(typename R::Timers(), payload, [&](const auto& message) { HandleTimer(node, message); });
          },
  };
  static_assert(
      OffersCheckpoints<R> || !requires(R& node) { requires Message<decltype(node.Save())>; },
      "a role's Save() must be const");
  if constexpr (OffersCheckpoints<R>) SpecifyCheckpoints<R>(spec);
  if constexpr (requires { &R::Key; }) spec.key = KeyOfRole<R>;
  if constexpr (requires { &R::LeastTimeout; }) spec.least_timeout = LeastTimeoutOfRole<R>;
  if constexpr (requires { &R::BusyMemory; }) {
    spec.busy_memory = [](const void* storage) -> std::span<const std::byte> {
      return std::launder(static_cast<const R*>(storage))->BusyMemory();
    };
  }
  return spec;
}

// Defined in api/foreign/foreign_node.h.
template <typename R>
void AddForeignRole(std::string_view name, ProtocolSpec& protocol);

template <typename O>
ObserverSpec SpecifyObserver(std::string_view name, ObserverKind kind) {
  static_assert(std::is_base_of_v<Observer, O>, "an observer must derive from manyways::Observer");
  return {
      .name = std::string(name),
      .kind = kind,
      .create = []() -> Observer* { return new O(); },
      .deliver =
          [](Observer& observer, Address node, Payload payload) {
            return Dispatch(typename O::Facts(), payload,
                            [&](const auto& fact) { HandleFact(static_cast<O&>(observer), node, fact); });
          },
      .facts = []<typename... Facts>(MessageList<Facts...>) { return std::vector<uint32_t>{kWireNumber<Facts>...}; }(
                   typename O::Facts()),
  };
}

template <typename M>
PaddingSpec SpecifyPadding(uint64_t (*bytes)(const M&)) {
  return {SpecifyType<M>(), [bytes](Payload payload) {
            uint64_t padding = 0;
            Dispatch(MessageList<M>(), payload, [&](const M& message) { padding = bytes(message); });
            return padding;
          }};
}

template <typename C>
CodecSpec SpecifyCodec() {
  static_assert(std::is_base_of_v<Codec, C>, "a codec must derive from manyways::Codec");
  return {
      .create = []() -> Codec* { return new C(); },
      .encode =
          [](Codec& codec, const Caller& to, Payload payload, std::string& datagram) {
            return Dispatch(typename C::Messages(), payload,
                            [&](const auto& message) { EncodeWith(static_cast<C&>(codec), to, message, datagram); });
          },
  };
}

}  // namespace manyways::internal
