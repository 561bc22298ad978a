#pragma once

#include <concepts>
#include <string_view>

#include "api/bad_param.h"
#include "api/internal/specs.h"
#include "api/message.h"
#include "api/observer.h"

namespace manyways {

// Everything that makes up a protocol: its roles, parameters, observers and wire format.
class Protocol {
 public:
  // Processes talk to each other, and a trace replays, only under the same name.
  explicit Protocol(std::string_view name) { spec_.name = name; }

  // Adds a subclass of Node. Scenarios refer to it by `name`. One that names no role gives every node the first.
  template <typename Role>
  Protocol& AddRole(std::string_view name) {
    spec_.roles.push_back(internal::SpecifyRole<Role>(name));
    internal::AddTypes(typename Role::Messages(), spec_.types);
    internal::AddTypes(typename Role::Timers(), spec_.own_types);
    if constexpr (internal::OffersCheckpoints<Role>) {
      internal::AddTypes(MessageList<internal::SavedState<Role>>(), spec_.own_types);
    }
    return *this;
  }

  // Makes P the type of the scenario's `params`. See api/field.proto for defaults and bounds.
  template <ProtobufMessage P>
  Protocol& SetParams() {
    spec_.params = internal::SpecifyType<P>();
    return *this;
  }

  // The same, with a function for what bounds cannot say. It runs before any node, and throws BadParam.
  template <ProtobufMessage P, void (*kCheck)(const P&)>
  Protocol& SetParams() {
    spec_.check_params = [](const google::protobuf::Message& params) { kCheck(static_cast<const P&>(params)); };
    return SetParams<P>();
  }

  // Sets a subclass of Codec.
  template <typename C>
  Protocol& SetCodec() {
    spec_.codec = internal::SpecifyCodec<C>();
    internal::AddTypes(typename C::Messages(), spec_.types);
    return *this;
  }

  // Adds a subclass of Observer.
  template <typename O>
  Protocol& AddObserver() {
    return Add<O>(internal::kTypeName<O>.view(), internal::ObserverKind::kObserver);
  }

  // P must hold at the start and after every observation. The summary gives its earliest failure.
  template <std::derived_from<Property> P>
  Protocol& Always(std::string_view name) {
    return Add<P>(name, internal::ObserverKind::kAlways);
  }

  // P must hold at the end of some instant, from P's From() on. The summary gives the first.
  template <std::derived_from<Property> P>
  Protocol& Eventually(std::string_view name) {
    return Add<P>(name, internal::ObserverKind::kEventually);
  }

  // P marks a state that a good test should reach. The summary says whether it did; missing it is no failure.
  template <std::derived_from<Property> P>
  Protocol& Sometimes(std::string_view name) {
    return Add<P>(name, internal::ObserverKind::kSometimes);
  }

 private:
  friend const internal::ProtocolSpec& internal::SpecOf(const Protocol& protocol);

  template <typename O>
  Protocol& Add(std::string_view name, internal::ObserverKind kind) {
    spec_.observers.push_back(internal::SpecifyObserver<O>(name, kind));
    const size_t first = spec_.types.size();
    internal::AddTypes(typename O::Facts(), spec_.types);
    for (size_t i = first; i < spec_.types.size(); ++i) spec_.types[i].is_fact = true;
    return *this;
  }

  internal::ProtocolSpec spec_;
};

// A protocol's library defines this function. It is how a runtime finds the protocol that it was linked with.
Protocol DefineProtocol();

}  // namespace manyways
