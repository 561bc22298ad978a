#pragma once

#include <concepts>
#include <cstdint>
#include <string_view>

#include "api/bad_param.h"
#include "api/internal/specs.h"
#include "api/message.h"
#include "api/observer.h"

namespace manyways {

// The description of a protocol: its roles, parameters, observers and wire format. DefineProtocol() builds and returns
// one. The functions that add to it return *this, so that calls can be chained.
class Protocol {
 public:
  // Starts the description of a protocol with this name. Processes talk to each other only if their protocols have the
  // same name, and a trace can be replayed only by a protocol with the name that it was recorded under.
  explicit Protocol(std::string_view name) { spec_.name = name; }

  // Adds a role, which is a subclass of Node with a public default constructor. Scenarios refer to the role by `name`.
  // If a scenario names no role, every node has the role that was added first.
  template <typename Role>
  Protocol& AddRole(std::string_view name) {
    if constexpr (std::is_base_of_v<ForeignNode, Role>) {
      internal::AddForeignRole<Role>(name, spec_);
    } else {
      spec_.roles.push_back(internal::SpecifyRole<Role>(name));
    }
    internal::AddTypes(typename Role::Messages(), spec_.types);
    internal::AddTypes(typename Role::Timers(), spec_.own_types);
    if constexpr (internal::OffersCheckpoints<Role>) {
      internal::AddTypes(MessageList<internal::SavedState<Role>>(), spec_.own_types);
    }
    return *this;
  }

  // Makes P the type of the scenario's `params`, which Environment::Params() returns. See api/field.proto for how to
  // declare defaults and bounds.
  template <ProtobufMessage P>
  Protocol& SetParams() {
    spec_.params = internal::SpecifyType<P>();
    return *this;
  }

  // Makes P the type of the scenario's `params`, and adds a check for the constraints that bounds cannot express.
  // `kCheck` runs before any node starts, and rejects the parameters by throwing BadParam.
  template <ProtobufMessage P, void (*kCheck)(const P&)>
  Protocol& SetParams() {
    spec_.check_params = [](const google::protobuf::Message& params) { kCheck(static_cast<const P&>(params)); };
    return SetParams<P>();
  }

  // Sets the protocol's own wire format. C is a subclass of Codec.
  template <typename C>
  Protocol& SetCodec() {
    spec_.codec = internal::SpecifyCodec<C>();
    internal::AddTypes(typename C::Messages(), spec_.types);
    return *this;
  }

  // Lets each message of type M stand for `bytes(message)` more bytes than it holds:
  //
  //   .SetPadding<Block>([](const Block& block) -> uint64_t { return block.size(); })
  //
  // A simulation charges the network and the send queue for those bytes, and stores none of them. Sockets send them as
  // filler, which the receiver drops. They count towards the limits on a message's size. The result must depend on the
  // message alone, and the function must not call the API. A codec's datagrams are not padded.
  template <Message M>
  Protocol& SetPadding(uint64_t (*bytes)(const M& message)) {
    std::erase_if(spec_.paddings, [](const auto& padding) { return padding.type.number == kWireNumber<M>; });
    spec_.paddings.push_back(internal::SpecifyPadding<M>(bytes));
    return *this;
  }

  // Adds an observer. O is a subclass of Observer.
  template <typename O>
  Protocol& AddObserver() {
    return Add<O>(internal::kTypeName<O>.view(), internal::ObserverKind::kObserver);
  }

  // Adds a safety property: P must hold at the start and after every observation. The summary reports the earliest
  // failure under `name`.
  template <std::derived_from<Property> P>
  Protocol& Always(std::string_view name) {
    return Add<P>(name, internal::ObserverKind::kAlways);
  }

  // Adds a liveness property: P must hold at least once, at or after the time that its From() returns. It is checked
  // only after all observations of an instant. The summary reports the first instant at which it held under `name`.
  template <std::derived_from<Property> P>
  Protocol& Eventually(std::string_view name) {
    return Add<P>(name, internal::ObserverKind::kEventually);
  }

  // Adds a coverage goal: P describes a state that a good test should reach. The summary reports under `name` whether
  // the run reached that state. Not reaching it is no failure.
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

// Returns the protocol. Every protocol library defines this function, and a runtime calls it to find the protocol that
// it was linked with.
Protocol DefineProtocol();

}  // namespace manyways
