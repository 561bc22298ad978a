#pragma once

// How a runtime sees a role that hosts foreign code: as an ordinary role, whose every entry goes through a HostedNode.

#include <cstddef>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <utility>

#include "api/internal/specs.h"
#include "api/message.h"
#include "api/node.h"

namespace manyways::internal {

// What a library's UDP socket has sent, or a fragment of that. docs/foreign-calls.md gives the layout.
struct ForeignDatagram : RawBytes {
  static constexpr std::string_view kWireName = "manyways.ForeignDatagram";
};

namespace foreign {

class Process;

// Stands in for the role's object, which it constructs at the start, and calls only within the node's Process.
class HostedNode final : public Node {
 public:
  HostedNode(void* storage, ForeignNode* (*construct)(void* storage), std::string_view folder);
  ~HostedNode() override;

  void Run(Callback action);
  // Runs a task that is being resumed, or else a test's action. What that allocates comes from the process's heap, so
  // that the test can keep it past a crash.
  void RunForRuntime(Callback action);
  void TakeDatagram(Address from, std::string_view datagram);

  void OnStart() override;
  void OnBroken(Address peer) override;
  void OnRoom(Address peer) override;
  void OnStreamOpened(ByteStream stream) override;
  void OnStreamBytes(ByteStream stream) override { Pass(stream, &Node::OnStreamBytes); }
  void OnStreamEnded(ByteStream stream) override { Pass(stream, &Node::OnStreamEnded); }
  void OnStreamRoom(ByteStream stream) override { Pass(stream, &Node::OnStreamRoom); }
  void OnStreamFailed(ByteStream stream) override { Pass(stream, &Node::OnStreamFailed); }
  std::string DescribeState() const override;

 private:
  // Passes news of a stream to the library's socket if it has one, and otherwise to the role's `handler`.
  void Pass(ByteStream stream, void (Node::*handler)(ByteStream));
  void TellSocketsReady();

  void* storage_;
  ForeignNode* (*construct_)(void* storage);
  std::string_view folder_;
  std::unique_ptr<Process> process_;
  ForeignNode* role_ = nullptr;
};

// Returns whether a hosted library has thread-local variables. Their addresses differ between threads.
bool HasThreadLocals();

// The role's object comes first in a node's storage, where the test harness expects it.
template <typename R>
void* PlaceOfHost(void* storage) {
  return static_cast<char*>(storage) + PaddedSize(sizeof(R));
}

template <typename R>
HostedNode& HostOf(void* storage) {
  return *std::launder(static_cast<HostedNode*>(PlaceOfHost<R>(storage)));
}

}  // namespace foreign

// Messages are decoded before the Process is entered, because the decoder's cache outlives the node's heap.
template <typename R>
void AddForeignRole(std::string_view name, ProtocolSpec& protocol) {
  static_assert(!OffersCheckpoints<R>, "a ForeignNode cannot have Save(): a checkpoint would lack the library's state");
  RoleSpec spec = SpecifyRole<R>(name);
  spec.size = PaddedSize(sizeof(R)) + sizeof(foreign::HostedNode);
  spec.construct = [](void* storage) {
    const auto construct = [](void* place) -> ForeignNode* { return new (place) R(); };
    new (foreign::PlaceOfHost<R>(storage)) foreign::HostedNode(storage, construct, R::kFolder);
  };
  spec.node = [](void* storage) -> Node& { return foreign::HostOf<R>(storage); };
  spec.run_hosted = [](void* storage, Callback action) {
    foreign::HostOf<R>(storage).RunForRuntime(std::move(action));
  };
  spec.deliver = [](void* storage, const Caller& from, Payload payload) {
    if (payload.type == kWireNumber<ForeignDatagram>) {
      foreign::HostOf<R>(storage).TakeDatagram(from.address, payload.view());
      return Dispatched::kHandled;
    }
    R& node = *std::launder(static_cast<R*>(storage));
    return Dispatch(typename R::Messages(), payload, [&](const auto& message) {
      foreign::HostOf<R>(storage).Run(Callback([&] { Handle(node, from, message); }));
    });
  };
  spec.deliver_timer = [](void* storage, Payload payload) {
    R& node = *std::launder(static_cast<R*>(storage));
    return Dispatch(typename R::Timers(), payload, [&](const auto& message) {
      foreign::HostOf<R>(storage).Run(Callback([&] { HandleTimer(node, message); }));
    });
  };
  spec.needs_one_thread = foreign::HasThreadLocals();
  protocol.roles.push_back(std::move(spec));
  AddTypes(MessageList<ForeignDatagram>(), protocol.types);
}

}  // namespace manyways::internal
