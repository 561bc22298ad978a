#include "runtime_core/node/streams.h"

#include <fmt/format.h>

#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "runtime_core/node/sender.h"

namespace manyways {
namespace {

using digest::Mix;
using digest::Step;

void RunWaiters(NodeState& state, const std::vector<TimerId>& waiters) {
  for (const TimerId waiter : waiters) {
    TimerTable::Timer* const timer = state.timers.Find(waiter);
    if (timer != nullptr && state.running) state.timers.Remove (*timer)();
  }
}

void ForgetCancelled(const TimerTable& timers, std::vector<TimerId>& waiters) {
  std::erase_if(waiters, [&](TimerId waiter) { return timers.Find(waiter) == nullptr; });
}

}  // namespace

StreamTable& NodeStreams::Table() {
  NodeState& state = context_.state();
  if (StreamTable* const table = TableOf(state)) return *table;
  state.timers.Park(context_.pool, internal::Callback(StreamTable()));
  return *TableOf(state);
}

StreamTable::Stream* NodeStreams::Find(StreamId id) {
  StreamTable* const table = TableOf(context_.state());
  if (table == nullptr) return nullptr;
  const auto found = table->streams.find(id);
  return found != table->streams.end() ? &found->second : nullptr;
}

// What the node does.

template <typename M>
void NodeStreams::Send(StreamId id, Address to, M& message) {
  message.set_stream(static_cast<uint64_t>(id));
  const auto encoded = internal::Encode(message);
  const Caller other_end{.address = to, .reliable = true};
  context_.state().hash = Mix(context_.state().hash, Step::kSendReliably, other_end, encoded.payload());
  sender_.HoldOrTransmit(other_end, encoded.payload());
}

void NodeStreams::Listen(uint16_t port, std::optional<internal::Callback> on_accepted) {
  if (port == 0) throw std::invalid_argument("a node cannot listen on port 0");
  if (!context_.state().running) return;
  auto callback = on_accepted ? std::make_shared<internal::Callback>(*std::move(on_accepted)) : nullptr;
  if (!Table().listeners.emplace(port, std::move(callback)).second) {
    throw std::invalid_argument(fmt::format("the node listens on port {} already", port));
  }
  context_.state().hash = Mix(context_.state().hash, Step::kListen, port);
  transport().Listen(port);
}

void NodeStreams::StopListening(uint16_t port) {
  if (!context_.state().running || !Table().listeners.extract(port)) return;
  context_.state().hash = Mix(context_.state().hash, Step::kListen, port);
  transport().StopListening(port);
}

StreamId NodeStreams::Connect(Address to, uint16_t port) {
  if (!context_.state().running) return {};
  StreamTable& table = Table();
  const StreamId id{++table.last_id};
  table.streams[id].address = to;
  StreamConnect message;
  message.set_port(port);
  Send(id, to, message);
  return id;
}

internal::StreamApi::View NodeStreams::Inspect(StreamId id) {
  const Stream* const stream = Find(id);
  if (stream == nullptr) return {};
  return {stream->status, stream->is_writable(), stream->listening_port, stream->peer, stream->unread()};
}

std::string NodeStreams::Take(StreamId id, size_t most) {
  Stream* const stream = FindToChange(id);
  if (stream == nullptr) return {};
  std::string bytes = stream->Take(most);
  if (!bytes.empty()) transport().NoteTaken(id, bytes.size());
  return bytes;
}

bool NodeStreams::HasRoom(StreamId id) {
  const Stream* const stream = FindToChange(id);
  if (stream == nullptr || !stream->is_writable()) return false;
  const bool has_room = transport().StreamHasRoom(id, stream->held_bytes);
  context_.recorder.AddAnswer(TraceRecord::Question::kHasRoom, has_room ? std::nullopt : std::optional(""));
  return has_room;
}

bool NodeStreams::Write(StreamId id, std::string_view bytes) {
  if (bytes.size() > ByteStream::kMaxBytesAtOnce)
    throw std::length_error("one write to a stream takes 256 MiB at most");
  if (!HasRoom(id)) return false;
  if (bytes.empty()) return true;
  Stream& stream = *Find(id);
  stream.held_bytes += bytes.size();
  StreamBytes message;
  message.mutable_data()->assign(bytes);
  Send(id, stream.address, message);
  return true;
}

void NodeStreams::CloseForWriting(StreamId id) {
  Stream* const stream = FindToChange(id);
  if (stream == nullptr || !stream->is_writable()) return;
  stream->is_closed_for_writing = true;
  WakeSoon(*stream);
  StreamEnd message;
  Send(id, stream->address, message);
}

void NodeStreams::Close(StreamId id, bool resets) {
  Stream* const stream = FindToChange(id);
  if (stream == nullptr) return;
  WakeSoon(*stream);
  StreamClose message;
  message.set_resets(resets);
  if (!stream->has_failed()) Send(id, stream->address, message);
  Table().streams.erase(id);
}

void NodeStreams::GiveToTasks(StreamId id) {
  if (Stream* const stream = FindToChange(id)) stream->belongs_to_tasks = true;
}

TimerId NodeStreams::AwaitChange(StreamId id, internal::Callback action) {
  Stream* const stream = FindToChange(id);
  if (stream == nullptr) return {};
  TimerTable& timers = context_.state().timers;
  ForgetCancelled(timers, stream->waiters);
  return stream->waiters.emplace_back(timers.Park(context_.pool, std::move(action)));
}

// Another task must not run in the middle of the code that has changed the stream.
void NodeStreams::WakeSoon(Stream& stream) {
  // A checkpoint does not have the cancelled ones, so they must make no difference.
  ForgetCancelled(context_.state().timers, stream.waiters);
  if (stream.waiters.empty()) return;
  const auto wake = [waiters = std::exchange(stream.waiters, {})] {
    RunWaiters(static_cast<HandlerContext&>(internal::CurrentNode()).state(), waiters);
  };
  context_.timers->Set(Duration::zero(), Duration::zero(), internal::Callback(wake));
}

void NodeStreams::Transmit(Address to, uint64_t count, internal::Payload message) {
  const auto pass_on = [&]<typename M>(const M& request) {
    const StreamId id{request.stream()};
    if constexpr (std::is_same_v<M, StreamConnect>) {
      transport().Connect(id, to, static_cast<uint16_t>(request.port()), count);
      // The node may have filled the send buffer before the runtime knew the stream, and so could owe it room.
      if (const Stream* const stream = Find(id); stream != nullptr && stream->held_bytes > 0) HasRoom(id);
    } else if constexpr (std::is_same_v<M, StreamBytes>) {
      if (Stream* const stream = Find(id)) stream->held_bytes -= request.data().size();
      transport().Write(id, request.data(), count);
    } else if constexpr (std::is_same_v<M, StreamEnd>) {
      transport().CloseForWriting(id, count);
    } else {
      transport().Close(id, request.resets(), count);
    }
  };
  internal::Dispatch(MessageList<StreamBytes, StreamConnect, StreamEnd, StreamClose>(), message, pass_on);
}

// What happens to the node.

void NodeStreams::Deliver(const Caller& from, internal::Payload message) {
  NodeState& state = context_.state();
  state.hash = Mix(Mix(state.hash, context_.now), Step::kMessage, from, message);
  context_.counters.CountEvent();
  const auto take = [&]<typename M>(const M& news) {
    const StreamId id{news.stream()};
    if constexpr (std::is_same_v<M, StreamOpened>) {
      if (news.listening_port() != 0) return Accept(from, news);
    }
    // The node may have closed the stream while the runtime has not learnt of that, because of the disk gate.
    Stream* const stream = Find(id);
    if (stream == nullptr || stream->has_failed()) return;
    if constexpr (std::is_same_v<M, StreamOpened>) {
      stream->address = from;
      stream->Open(news);
      Announce(id, &Node::OnStreamOpened);
    } else if constexpr (std::is_same_v<M, StreamBytes>) {
      stream->Add(news.data());
      Announce(id, &Node::OnStreamBytes);
    } else if constexpr (std::is_same_v<M, StreamEnd>) {
      stream->status = StreamStatus::kEnded;
      Announce(id, &Node::OnStreamEnded);
    } else if constexpr (std::is_same_v<M, StreamRoom>) {
      Announce(id, &Node::OnStreamRoom);
    } else {
      const bool is_known = news.cause() != StreamFailed::UNKNOWN && StreamFailed::Cause_IsValid(news.cause());
      stream->status = is_known ? static_cast<StreamStatus>(news.cause()) : StreamStatus::kReset;
      stream->Take(SIZE_MAX);
      const bool closes = !stream->belongs_to_tasks;
      Announce(id, &Node::OnStreamFailed);
      if (closes) Close(id, /*resets=*/false);
    }
  };
  internal::Dispatch(MessageList<StreamBytes, StreamOpened, StreamEnd, StreamRoom, StreamFailed>(), message, take);
}

void NodeStreams::Accept(Address from, const StreamOpened& opened) {
  StreamTable& table = Table();
  const auto listener = table.listeners.find(static_cast<uint16_t>(opened.listening_port()));
  if (listener == table.listeners.end()) return;  // Only a replay that has diverged gets here.
  // The copy keeps the callback alive if it stops listening.
  const std::shared_ptr<internal::Callback> on_accepted = listener->second;
  const StreamId id{++table.last_id};
  Stream& stream = table.streams[id] = {.address = from, .belongs_to_tasks = on_accepted != nullptr};
  stream.Open(opened);
  on_accepted != nullptr ? (*on_accepted)() : Announce(id, &Node::OnStreamOpened);
}

void NodeStreams::Announce(StreamId id, void (Node::*handler)(ByteStream)) {
  NodeState& state = context_.state();
  Stream& stream = *Find(id);
  if (stream.belongs_to_tasks) return RunWaiters(state, std::exchange(stream.waiters, {}));
  (context_.RoleOf(state).node(state.object()).*handler)(ByteStream(id));
}

}  // namespace manyways
