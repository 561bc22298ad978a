#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "api/address.h"
#include "api/ids.h"
#include "api/internal/callback.h"
#include "api/internal/context.h"
#include "api/stream_status.h"
#include "api/task.h"

namespace manyways {

// A TCP connection that carries plain bytes, so that its other end can be any program. Bytes arrive in order, but cut
// and joined at arbitrary places. As with messages, what a node writes after a disk write waits until that is durable.
//
// A ByteStream is a handle, like a file descriptor: copying or destroying it does nothing to the stream. The stream
// lasts until Close() or Reset(), or until the node crashes. After that, using the handle is safe and has no effect.
//
// A stream reports what happens to it through the node's OnStream...() handlers. A stream that belongs to tasks
// calls no handlers. These are the streams of Serve() and Open(), and any stream on which a task has used co_await.
//
// The class has many methods because it is a facade. They hold no state.
class ByteStream {
 public:
  // Constructs a handle that refers to no stream.
  constexpr ByteStream() = default;
  // Restores a handle from its id(), for example from a checkpoint.
  constexpr explicit ByteStream(StreamId id) : id_(id) {}

  // Opening streams.

  // Accepts connections on `port`, at the address of the node's host, and calls Node::OnStreamOpened() for each. Throws
  // std::invalid_argument if the port is zero, or if the node listens on it already. Members that share a host need
  // different ports. If the system refuses the port, the run ends.
  static void Listen(uint16_t port) { api().Listen(port, std::nullopt); }
  // Like Listen(), but spawns the task `serve(stream)` for each connection, and closes the stream when that task ends.
  template <typename Function>
  static void Serve(uint16_t port, Function serve) {
    api().Listen(port, internal::Callback(
                           [serve = std::move(serve)] { Spawn(ServeOne(serve, ByteStream(api().LatestAccepted()))); }));
  }
  // Stops accepting connections on `port`. The streams that are open stay open.
  static void StopListening(uint16_t port) { api().StopListening(port); }

  // Begins to connect to `port` on the host of `to`, which is a member or an Address::Ipv4(). Node::OnStreamOpened() or
  // Node::OnStreamFailed() follows. A simulation refuses every address that is not a member's.
  static ByteStream Connect(Address to, uint16_t port) { return ByteStream(api().Connect(to, port)); }
  // Connects as Connect() does, and waits until the stream is open or has failed. Close it in either case.
  static Task<ByteStream> Open(Address to, uint16_t port);

  // The state of a stream.

  // Returns the stream's number.
  constexpr StreamId id() const { return id_; }
  // Orders streams by age, so that they can be the keys of a map.
  friend constexpr auto operator<=>(ByteStream, ByteStream) = default;

  // Returns the stream's status.
  StreamStatus status() const { return api().Inspect(id_).status; }
  // Returns whether the status is kOpen or kEnded.
  bool is_open() const { return status() == StreamStatus::kOpen || status() == StreamStatus::kEnded; }
  // Returns the IP address and port of the other end, once the stream has opened. It does not tell which member is
  // there, because members may share a host, and a connection comes from an arbitrary port.
  Endpoint peer() const { return api().Inspect(id_).peer; }
  // Returns the port on which the stream was accepted, or zero if this node has connected.
  uint16_t listening_port() const { return api().Inspect(id_).listening_port; }

  // Reading and writing without waiting.

  // Returns the bytes that have arrived and have not been taken. The view is valid until the handler returns or waits,
  // or until the next Take(), Close() or Reset(). No more bytes arrive while `streams.buffer_bytes` are unread, which
  // holds the peer back. To collect a larger unit than that, take its parts as they come.
  std::string_view Peek() const { return api().Inspect(id_).unread; }
  // Removes and returns the unread bytes, but no more than `most`.
  std::string Take(size_t most = SIZE_MAX) const { return api().Take(id_, most); }

  // Returns whether TryWrite() would succeed. If the send buffer is full, Node::OnStreamRoom() or
  // Node::OnStreamFailed() will follow.
  bool HasRoom() const { return api().HasRoom(id_); }
  // Writes all of `bytes`, and returns true. Writes nothing and returns false if the send buffer holds
  // `streams.buffer_bytes` or more, or if the stream has failed or is closed for writing. Throws std::length_error if
  // `bytes` exceeds kMaxBytesAtOnce.
  [[nodiscard("the buffer may be full")]] bool TryWrite(std::string_view bytes) const {
    return api().Write(id_, bytes);
  }
  // The most bytes that one write may take.
  static constexpr size_t kMaxBytesAtOnce = 256 << 20;

  // Reading and writing in a task. A read returns std::nullopt if the stream ends, fails or is closed before the bytes
  // are there, and status() then tells which. For a time-out, set a timer that calls Reset().

  // Waits for at least one byte, and then takes the unread bytes, but no more than `most`.
  Task<std::optional<std::string>> Read(size_t most = SIZE_MAX) const { return ReadSome(*this, most); }
  // Takes exactly `count` bytes. If fewer come, they are lost. Check a count that the peer has sent against a limit.
  Task<std::optional<std::string>> ReadExactly(size_t count) const { return ReadCount(*this, count); }
  // Takes the bytes up to the next `delimiter`, and returns them without it. If more than `most` bytes precede the
  // delimiter, returns std::nullopt although the stream may be open. Bytes that are not returned are lost. Throws
  // std::invalid_argument if the delimiter is empty.
  Task<std::optional<std::string>> ReadUntil(std::string delimiter, size_t most) const {
    return ReadDelimited(*this, std::move(delimiter), most);
  }
  // Waits until the send buffer has room, and writes all of `bytes`. Returns false if the stream has failed or is
  // closed for writing.
  Task<bool> Write(std::string bytes) const { return WriteWhenRoom(*this, std::move(bytes)); }

  // Closing.

  // Tells the peer, after all bytes that were written, that no more will come. The node can still read.
  void CloseForWriting() const { api().CloseForWriting(id_); }
  // Ends the stream. The bytes that were written are still sent, and those that are unread or arrive later are dropped.
  void Close() const { api().Close(id_, /*resets=*/false); }
  // Ends the stream, and drops the bytes that have not been sent yet. The stream fails at the peer.
  void Reset() const { api().Close(id_, /*resets=*/true); }

 private:
  // Closes a stream when its task ends or is cancelled.
  struct Closer {
    ~Closer() { api().Close(stream, /*resets=*/false); }
    StreamId stream;
  };

  static internal::StreamApi& api() { return *internal::CurrentNode().streams; }
  static void Spawn(Task<> task);

  template <typename Function>
  static Task<> ServeOne(Function serve, ByteStream stream) {
    const Closer closer{stream.id()};
    co_await serve(stream);
  }
  // These take the handle by value, because a task may outlive the handle on which it was made.
  static Task<std::optional<std::string>> ReadSome(ByteStream stream, size_t most);
  static Task<std::optional<std::string>> ReadCount(ByteStream stream, size_t count);
  static Task<std::optional<std::string>> ReadDelimited(ByteStream stream, std::string delimiter, size_t most);
  static Task<bool> WriteWhenRoom(ByteStream stream, std::string bytes);

  StreamId id_{};
};

}  // namespace manyways
