#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <map>
#include <utility>
#include <vector>

#include "runtime_core/node/node_runtime.h"
#include "runtime_net/net_setup.h"
#include "runtime_net/stream_socket.h"

namespace manyways {

// The listening ports and byte streams of a process's nodes.
class StreamSockets final : public StreamTransport, private StreamSocket::Owner {
 public:
  // `runtime` need not be constructed yet. `most_descriptors` is the process's limit on file descriptors.
  StreamSockets(const NetSetup& setup, LocalNodes& nodes, const NodeTable& table, NodeRuntime& runtime,
                uint64_t most_descriptors);

  void Listen(uint16_t port) override;
  void StopListening(uint16_t port) override;
  void Connect(StreamId stream, Address to, uint16_t port, uint64_t count) override;
  bool StreamHasRoom(StreamId stream, uint64_t held_bytes) override;
  void Write(StreamId stream, std::string_view bytes, uint64_t count) override;
  void NoteTaken(StreamId stream, uint64_t bytes) override;
  void CloseForWriting(StreamId stream, uint64_t count) override;
  void Close(StreamId stream, bool resets, uint64_t count) override;

  // Call it at the end of each turn. It writes, applies time-outs, and tells nodes of failures and of room.
  void Advance() {
    if (nodes_.Now() >= next_due()) Work();
  }
  // When Advance() next needs to be called.
  Time next_due() const { return due_.empty() ? sweep_at_ : Time(); }
  // Closes the node's ports and streams without notifying the node.
  void Crash(uint32_t index);

  size_t size() const { return sockets_.size(); }
  // Null unless a port could not be opened, which must end the run.
  const std::exception_ptr& error() const { return error_; }

 private:
  using Sockets = std::map<std::pair<uint32_t, StreamId>, StreamSocket>;

  uint32_t RunningIndex() const { return table_.IndexOf(runtime_.context().state()); }
  // Returns null if the running node's stream is over, or still waits at the disk gate.
  StreamSocket* Find(StreamId stream);
  bool HasTooMany(uint32_t index) const { return open_[index] >= rules_.most_open || sockets_.size() >= most_sockets_; }
  StreamSocket& Add(uint32_t index, StreamId stream, const Endpoint& peer);
  void Admit(uint32_t index, uint16_t port, std::unique_ptr<TcpStream> stream, const Endpoint& from);
  void AdvanceSoon(StreamSocket& socket) override { due_.push_back(&socket); }
  void Work();
  // A time-out comes at most this much too late.
  Duration sweep_every() const {
    return std::min({rules_.idle_timeout, rules_.connect_timeout, StreamRules::kLinger}) / 4;
  }

  NetSetup setup_;
  LocalNodes& nodes_;
  const NodeTable& table_;
  NodeRuntime& runtime_;
  StreamRules rules_;
  uint64_t most_sockets_;

  std::map<std::pair<uint32_t, uint16_t>, Driver::AcceptorId> acceptors_;  // By index and port.
  Sockets sockets_;
  // The sockets of crashed nodes, whose ids the next life will use. One of their methods may still be running.
  std::vector<Sockets::node_type> abandoned_;
  std::vector<uint32_t> open_;  // By index.
  std::vector<StreamSocket*> due_;
  Time sweep_at_ = Time::max();
  std::exception_ptr error_;
};

}  // namespace manyways
