#include "runtime_net/stream_sockets.h"

#include <fmt/format.h>
#include <fmt/ostream.h>

#include <algorithm>
#include <system_error>

#include "base/errors.h"

namespace manyways {

StreamSockets::StreamSockets(const NetSetup& setup, LocalNodes& nodes, const NodeTable& table, NodeRuntime& runtime,
                             uint64_t most_descriptors)
    : setup_(setup),
      nodes_(nodes),
      table_(table),
      runtime_(runtime),
      rules_(setup.roster.scenario().config()),
      // Clients must not take the descriptors that the disks, the trace and the members' connections need.
      most_sockets_(most_descriptors / 2),
      open_(table.size()) {}

void StreamSockets::Listen(uint16_t port) {
  const uint32_t index = RunningIndex();
  const Endpoint local{setup_.EndpointAt(index).ip, port};
  const auto admit = [this, index, port](std::unique_ptr<TcpStream> stream, const Endpoint& from) {
    if (!nodes_.BeginTurn()) return;
    // A timer of this turn may have closed the port.
    if (acceptors_.contains({index, port})) Admit(index, port, std::move(stream), from);
    nodes_.EndTurn();
  };
  try {
    Descriptor socket = OpenListener(local);
    SendWithoutDelay(socket);
    const Driver::AcceptorId acceptor = setup_.driver.Accept(std::move(socket), admit);
    acceptors_[{index, port}] = acceptor;
  } catch (const std::system_error& cause) {
    // The node must not be able to catch the error, which a simulation would never show it.
    const std::string text = fmt::format("member {} cannot listen on {}: {}", table_[index].member,
                                         fmt::streamed(local), cause.code().message());
    if (!error_) error_ = std::make_exception_ptr(EnvironmentError(text));
    runtime_.context().Fail(text);
  }
}

void StreamSockets::StopListening(uint16_t port) {
  if (const auto entry = acceptors_.extract({RunningIndex(), port})) setup_.driver.StopAccepting(entry.mapped());
}

void StreamSockets::Admit(uint32_t index, uint16_t port, std::unique_ptr<TcpStream> stream, const Endpoint& from) {
  if (HasTooMany(index)) {
    ResetAtClose(stream->descriptor());
    return nodes_.NoteRefusal(
        "a stream from", from,
        {Drop::kOverloaded, "was one more than streams.most_open, or than half of the limit on open files"});
  }
  Add(index, runtime_.stream_inputs().NextId(table_[index]), from).Attach(std::move(stream), port);
}

void StreamSockets::Connect(StreamId stream, Address to, uint16_t port, uint64_t /*count*/) {
  const uint32_t index = RunningIndex();
  const bool has_too_many = HasTooMany(index);
  const Endpoint remote{setup_.addresses.RouteTo(to).ip, port};
  StreamSocket& socket = Add(index, stream, remote);
  setup_.hosts.NoteSent(to);
  const bool has_address = setup_.addresses.RouteTo(to) != Endpoint();
  if (!has_address || !setup_.CanReach(index, remote)) return socket.Fail(StreamStatus::kRefused);
  if (has_too_many) return socket.Fail(StreamStatus::kTooMany);
  StreamStatus cause = StreamStatus::kTooMany;
  try {
    Descriptor dialer = OpenDialer(setup_.EndpointAt(index));
    SendWithoutDelay(dialer);
    cause = StreamStatus::kRefused;
    socket.Attach(setup_.driver.Connect(std::move(dialer), remote), 0);
  } catch (const std::system_error&) {
    socket.Fail(cause);
  }
}

StreamSocket& StreamSockets::Add(uint32_t index, StreamId stream, const Endpoint& peer) {
  ++open_[index];
  sweep_at_ = std::min(sweep_at_, nodes_.Now() + sweep_every());
  StreamSocket::Owner& owner = *this;
  return sockets_.try_emplace({index, stream}, owner, nodes_, rules_, index, stream, peer).first->second;
}

StreamSocket* StreamSockets::Find(StreamId stream) {
  const auto found = sockets_.find({RunningIndex(), stream});
  return found != sockets_.end() ? &found->second : nullptr;
}

bool StreamSockets::StreamHasRoom(StreamId stream, uint64_t held_bytes) {
  StreamSocket* const socket = Find(stream);
  return socket != nullptr ? socket->HasRoom(held_bytes) : !rules_.IsFull(held_bytes);
}

void StreamSockets::Write(StreamId stream, std::string_view bytes, uint64_t /*count*/) {
  if (StreamSocket* const socket = Find(stream)) socket->Write(bytes);
}

void StreamSockets::NoteTaken(StreamId stream, uint64_t bytes) {
  if (StreamSocket* const socket = Find(stream)) socket->NoteTaken(bytes);
}

void StreamSockets::CloseForWriting(StreamId stream, uint64_t /*count*/) {
  if (StreamSocket* const socket = Find(stream)) socket->CloseForWriting();
}

void StreamSockets::Close(StreamId stream, bool resets, uint64_t /*count*/) {
  if (StreamSocket* const socket = Find(stream)) socket->Close(resets);
}

void StreamSockets::Crash(uint32_t index) {
  for (auto next = acceptors_.lower_bound({index, 0}); next != acceptors_.end() && next->first.first == index;) {
    setup_.driver.StopAccepting(acceptors_.extract(next++).mapped());
  }
  for (auto next = sockets_.lower_bound({index, {}}); next != sockets_.end() && next->first.first == index;) {
    abandoned_.emplace_back(sockets_.extract(next++)).mapped().Abandon();
  }
  open_[index] = 0;
}

void StreamSockets::Work() {
  if (nodes_.Now() >= sweep_at_) {
    for (auto& [key, socket] : sockets_) socket.CheckDeadline();
    sweep_at_ = sockets_.empty() ? Time::max() : nodes_.Now() + sweep_every();
  }
  // Sockets that become due meanwhile wait for the next turn. Otherwise a node that always has more to write would
  // starve the others.
  for (StreamSocket* const socket : std::exchange(due_, {})) {
    socket->Advance();
    const auto own = socket->is_over() ? sockets_.find({socket->index(), socket->id()}) : sockets_.end();
    if (own == sockets_.end() || &own->second != socket) continue;
    --open_[socket->index()];
    sockets_.erase(own);
  }
  std::erase_if(abandoned_, [](const Sockets::node_type& entry) { return entry.mapped().is_over(); });
}

}  // namespace manyways
