#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime_core/node/handler_context.h"
#include "runtime_core/node/stream_table.h"

namespace manyways {

class MessageSender;

// A node's side of its byte streams. It turns the node's requests into the messages of stream_messages.proto, which
// take the path of any reliable message, and turns such messages into changes of the node's StreamTable and calls of
// its handlers.
class NodeStreams final : public internal::StreamApi {
 public:
  // `sender` need not be constructed yet.
  NodeStreams(HandlerContext& context, MessageSender& sender) : context_(context), sender_(sender) {}

  void Listen(uint16_t port, std::optional<internal::Callback> on_accepted) override;
  StreamId LatestAccepted() override { return StreamId{Table().last_id}; }
  void StopListening(uint16_t port) override;
  StreamId Connect(Address to, uint16_t port) override;
  View Inspect(StreamId id) override;
  std::string Take(StreamId id, size_t most) override;
  bool HasRoom(StreamId id) override;
  bool Write(StreamId id, std::string_view bytes) override;
  void CloseForWriting(StreamId id) override;
  void Close(StreamId id, bool resets) override;
  void GiveToTasks(StreamId id) override;
  TimerId AwaitChange(StreamId id, internal::Callback action) override;

  // Passes a message that leaves the running node to the runtime's StreamTransport.
  void Transmit(Address to, uint64_t count, internal::Payload message);
  // Handles a message to the running node.
  void Deliver(const Caller& from, internal::Payload message);

  // Returns null if the node has not used streams in this life.
  StreamTable* TableOf(const NodeState& state) { return StreamTable::Find(state.timers, likely_slot_); }

 private:
  using Stream = StreamTable::Stream;

  StreamTransport& transport() const { return context_.ports.streams; }
  // Makes the running node's table if it has none.
  StreamTable& Table();
  Stream* Find(StreamId id);
  // Like Find(), but null unless the node's actions have an effect.
  Stream* FindToChange(StreamId id) { return context_.state().running ? Find(id) : nullptr; }
  template <typename M>
  void Send(StreamId id, Address to, M& message);
  void Accept(Address from, const StreamOpened& opened);
  // Runs the stream's waiting tasks, or the node's handler.
  void Announce(StreamId id, void (Node::*handler)(ByteStream));
  void WakeSoon(Stream& stream);

  HandlerContext& context_;
  MessageSender& sender_;
  size_t likely_slot_ = 0;
};

}  // namespace manyways
