#include "runtime_core/node/stream_inputs.h"

#include <utility>

namespace manyways {

template <typename M>
void StreamInputs::Feed(NodeState& state, const Source& source, M message) {
  if (!state.running) return;
  message.set_stream(static_cast<uint64_t>(source.stream));
  receiver_.Receive(state,
                    {{.address = source.from, .reliable = true}, 0, source.count, internal::Encode(message).payload()});
}

StreamId StreamInputs::NextId(const NodeState& state) {
  if (state.in_child) return StreamId{context_.child->BacklogOf(context_, state, {}, {}).last_stream + 1};
  const StreamTable* const table = streams_.TableOf(state);
  return StreamId{(table != nullptr ? table->last_id : 0) + 1};
}

void StreamInputs::Open(NodeState& state, const Source& source, uint16_t listening_port, const Endpoint& peer) {
  Feed(state, source, DescribeOpening(source.stream, listening_port, peer));
}

void StreamInputs::Receive(NodeState& state, const Source& source, std::string_view bytes) {
  StreamBytes message;
  message.mutable_data()->assign(bytes);
  Feed(state, source, std::move(message));
}

void StreamInputs::End(NodeState& state, const Source& source) { Feed(state, source, StreamEnd()); }

std::optional<uint64_t> StreamInputs::HeldBytes(const NodeState& state, StreamId stream) {
  if (state.in_child) return context_.child->BacklogOf(context_, state, {}, stream).for_stream;
  const StreamTable* const table = streams_.TableOf(state);
  if (table == nullptr || !table->streams.contains(stream)) return std::nullopt;
  return table->streams.at(stream).held_bytes;
}

void StreamInputs::OfferRoom(NodeState& state, const Source& source) {
  const std::optional<uint64_t> held_bytes = HeldBytes(state, source.stream);
  if (!held_bytes) return;
  context_.node = &state;
  if (context_.ports.streams.StreamHasRoom(source.stream, *held_bytes)) Feed(state, source, StreamRoom());
}

void StreamInputs::Fail(NodeState& state, const Source& source, StreamStatus cause) {
  StreamFailed message;
  message.set_cause(static_cast<StreamFailed::Cause>(cause));
  Feed(state, source, std::move(message));
}

}  // namespace manyways
