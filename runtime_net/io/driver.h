#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "api/address.h"
#include "api/time.h"
#include "base/descriptor.h"

namespace manyways {

// A TCP connection. Destroying the stream closes it and ends all callbacks. Its own listener may destroy it.
class TcpStream {
 public:
  // Receives the stream's events. It is never called from within a method of the stream.
  class Listener {
   public:
    virtual void OnConnected() {}
    virtual void OnBytes(std::string_view bytes) = 0;
    virtual void OnWritten() = 0;
    // The peer will send no more. Writing may still work.
    virtual void OnEnded() { OnClosed(); }
    // The stream has failed, and no callback follows.
    virtual void OnClosed() = 0;

   protected:
    ~Listener() = default;
  };

  virtual ~TcpStream() = default;

  // Call it as soon as the stream exists. Reading begins now or, if the stream is still connecting, after
  // OnConnected().
  virtual void Start(Listener& listener) = 0;
  // Returns how many bytes the system took without blocking. On a failure it returns zero, and Write() then meets the
  // same failure.
  virtual size_t TryWrite(std::string_view bytes) = 0;
  // Writes `bytes` from `offset` on. Until OnWritten(), nothing else may be written.
  virtual void Write(std::string bytes, size_t offset) = 0;
  // Only OnBytes() may pause, and only a stream that is paused may be resumed.
  virtual void PauseReading() = 0;
  virtual void ResumeReading() = 0;
  // For the calls of io/sockets.h that no event library needs to know of.
  virtual int descriptor() = 0;
};

// The socket runtime's interface to an event library: the I/O calls and a way to wait. Only Poke() may be called from
// other threads. The driver must outlive its streams.
class Driver {
 public:
  // A longer datagram may be truncated to this size, which exceeds that of any valid datagram.
  static constexpr size_t kReceiveBytes = 2048;

  using OnDatagram = std::function<void(const Endpoint& from, std::string_view bytes)>;
  using OnAccepted = std::function<void(std::unique_ptr<TcpStream> stream, const Endpoint& from)>;

  enum class AcceptorId : uint64_t {};

  virtual ~Driver() = default;

  // These three take over a socket made by io/sockets.h, and throw std::system_error on failure. Datagram sockets are
  // numbered from 0, in the order of the calls to Receive().
  virtual void Receive(Descriptor socket, OnDatagram on_datagram) = 0;
  virtual AcceptorId Accept(Descriptor socket, OnAccepted on_accepted) = 0;
  virtual std::unique_ptr<TcpStream> Connect(Descriptor socket, const Endpoint& to) = 0;
  // Closes the listening socket at once. Its own callback may call this.
  virtual void StopAccepting(AcceptorId acceptor) = 0;

  // The result of Send(), which never blocks.
  enum class Sent : uint8_t { kYes, kNoRoom, kRefused };
  virtual Sent Send(uint32_t socket, const Endpoint& to, std::string_view bytes) = 0;
  // Sends the datagram once the socket has room, and then tells `on_done` whether the system took it. Until then,
  // `bytes` must stay valid and nothing else may be sent on the socket.
  virtual void SendWhenRoom(uint32_t socket, const Endpoint& to, std::string_view bytes,
                            std::function<void(bool taken)> on_done) = 0;

  // Requests a call of Run()'s `on_wake` after `delay`, replacing any earlier request. The call may come slightly
  // early.
  virtual void WakeAfter(Duration delay) = 0;
  // Requests a call of `on_wake` soon. Any thread may call it.
  virtual void Poke() = 0;

  // Runs the event loop until Stop(). Exceptions from callbacks propagate to the caller.
  virtual void Run(std::function<void()> on_wake) = 0;
  virtual void Stop() = 0;
};

// Defined by the driver that the program links: runtime_net/asio or runtime_net/uv.
std::unique_ptr<Driver> MakeDriver();

}  // namespace manyways
