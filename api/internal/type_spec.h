#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "api/internal/struct_layout.h"
#include "api/message.h"

namespace manyways::internal {

// Describes a message type, for traces and error messages.
struct TypeSpec {
  std::string_view name;
  uint32_t number = 0;
  const void* identity = nullptr;                             // Tells apart C++ types that share a name.
  const google::protobuf::Message& (*prototype)() = nullptr;  // Null unless it is a Protobuf message.
  std::vector<FieldSpec> (*layout)() = nullptr;               // Null unless it is a plain struct.
  bool is_fact = false;                                       // Whether this entry comes from an observer's Facts.
};

template <typename T>
const void* IdentityOf() {
  static char identity = 0;
  return &identity;
}

template <typename M>
TypeSpec SpecifyType() {
  TypeSpec spec{.name = WireName<M>(), .number = kWireNumber<M>, .identity = IdentityOf<M>()};
  if constexpr (ProtobufMessage<M>) {
    spec.prototype = []() -> const google::protobuf::Message& { return M::default_instance(); };
  } else if constexpr (PlainStruct<M>) {
    spec.layout = LayoutOf<M>;
  }
  return spec;
}

// Roles do not list their reply types, but traces must describe them. Each reply type that this program awaits
// therefore registers itself here before main() begins.
inline std::vector<TypeSpec>& KnownReplies() {
  static std::vector<TypeSpec> replies;
  return replies;
}

template <typename Reply>
inline const bool kKnownReply = (KnownReplies().push_back(SpecifyType<Reply>()), true);

// The same kind of registry for the facts that this program publishes, since a fact may be listed by no observer.
inline std::vector<TypeSpec>& KnownFacts() {
  static std::vector<TypeSpec> facts;
  return facts;
}

template <typename Fact>
inline const bool kKnownFact = (KnownFacts().push_back(SpecifyType<Fact>()), true);

}  // namespace manyways::internal
