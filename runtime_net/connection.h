#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "runtime_net/io/driver.h"
#include "runtime_net/io/stall_watch.h"
#include "runtime_net/local_nodes.h"
#include "runtime_net/wire/channel.h"

namespace manyways {

// Runs a Channel over a TCP stream, and tracks whether the other end sends fast enough.
class Connection : private TcpStream::Listener, protected Channel::Listener {
 public:
  // Before its first message, and in the middle of any message, a connection with a non-member must deliver this many
  // bytes per time-out.
  static constexpr size_t kMinProgressBytes = 4096;

  Connection(LocalNodes& nodes, const Channel::Terms& terms, uint32_t own_member, std::optional<uint32_t> dialed);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  virtual ~Connection() = default;

  // Gives the connection its stream. Messages are queued until then.
  void Attach(std::unique_ptr<TcpStream> stream);
  // Closes the connection. No callback is made afterwards.
  void Shut();
  bool dials() const { return dials_; }
  bool is_shut() const { return shut_; }

  void Put(const Envelope& envelope, std::string_view message) { channel_.Put(envelope, message); }
  // Writes as much as the stream takes now. The rest is written asynchronously.
  void Flush();

  size_t queued_bytes() const { return channel_.queued_bytes() + writing_bytes_; }
  size_t unfinished_bytes() const { return channel_.unfinished_bytes(); }
  // Judges the connection by StalledFor() from now on, and no longer by how fast bytes arrive.
  void TolerateStarving() { stall_watch_.emplace(stream_->descriptor()); }
  // Returns zero before TolerateStarving().
  Duration StalledFor(Time now) { return stall_watch_ ? stall_watch_->StalledFor(stream_->descriptor(), now) : 0s; }
  // While more bytes are expected from the other end, the time at which it last made enough progress. Otherwise empty.
  std::optional<Time> owing_since() const { return stall_watch_ ? std::nullopt : owing_since_; }

 protected:
  // These callbacks, like those of Channel::Listener, run between LocalNodes::BeginTurn() and EndTurn().
  virtual std::optional<Refusal> OnWholeMessage(const Envelope& envelope, std::string_view message) = 0;
  // Called when bytes have been received or written.
  virtual void OnProgress() = 0;
  // Called when the connection is over. `refusal` is empty if the stream itself ended.
  virtual void OnEnd(std::optional<Refusal> refusal) = 0;

 private:
  template <typename Work>
  void InTurn(Work work);
  void OnConnected() final;
  void OnBytes(std::string_view bytes) final;
  void OnWritten() final;
  void OnClosed() final;
  std::optional<Refusal> OnMessage(const Envelope& envelope, std::string_view message) final;

  LocalNodes& nodes_;
  Channel channel_;
  std::unique_ptr<TcpStream> stream_;
  bool dials_;
  bool connected_ = false;
  bool shut_ = false;
  bool had_message_ = false;
  size_t writing_bytes_ = 0;
  std::optional<Time> owing_since_;
  size_t progress_bytes_ = 0;
  std::optional<StallWatch> stall_watch_;
};

}  // namespace manyways
