#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "runtime_core/node/stream_inputs.h"
#include "runtime_core/node/stream_rules.h"
#include "runtime_net/io/driver.h"
#include "runtime_net/local_nodes.h"

namespace manyways {

// One byte stream of a node, on a TCP socket. It applies the StreamRules, and gives the node the stream's inputs.
class StreamSocket final : private TcpStream::Listener {
 public:
  class Owner {
   public:
    // Asks for a call of the socket's Advance() at the end of this turn.
    virtual void AdvanceSoon(StreamSocket& socket) = 0;

   protected:
    ~Owner() = default;
  };

  // `index` is the node's. The socket does nothing until Attach() or Fail().
  StreamSocket(Owner& owner, LocalNodes& nodes, const StreamRules& rules, uint32_t index, StreamId id,
               const Endpoint& peer);
  StreamSocket(const StreamSocket&) = delete;
  StreamSocket& operator=(const StreamSocket&) = delete;
  ~StreamSocket() = default;

  // `listening_port` is zero for a stream that is still connecting. An accepted stream runs the node's handler.
  void Attach(std::unique_ptr<TcpStream> stream, uint16_t listening_port);
  // Resets the connection. Advance() tells the node, unless the node has closed the stream.
  void Fail(StreamStatus cause);

  // The node's requests. None of them runs a handler.
  bool HasRoom(uint64_t held_bytes);
  void Write(std::string_view bytes);
  void NoteTaken(uint64_t bytes);
  void CloseForWriting();
  void Close(bool resets);

  // Writes what it can, and gives the node one input at most.
  void Advance();
  // Applies the time-out if it is due.
  void CheckDeadline();
  // Closes the socket as the death of its process would, and tells the node nothing.
  void Abandon();
  // Whether the socket is to be destroyed.
  bool is_over() const { return is_closed_ && stream_ == nullptr && !is_due_; }

  uint32_t index() const { return index_; }
  StreamId id() const { return source_.stream; }
  uint64_t unsent_bytes() const { return unsent_.size() - sent_of_unsent_ + writing_bytes_; }

 private:
  template <typename Work>
  void InTurn(Work work);
  void OnConnected() override;
  void OnBytes(std::string_view bytes) override;
  void OnWritten() override;
  void OnEnded() override;
  void OnClosed() override;
  void Open(uint16_t listening_port);
  void AdvanceSoon();
  void Flush();

  Owner& owner_;
  LocalNodes& nodes_;
  const StreamRules& rules_;
  uint32_t index_;
  StreamInputs::Source source_;
  Endpoint peer_;
  std::unique_ptr<TcpStream> stream_;

  std::string unsent_;
  size_t sent_of_unsent_ = 0;
  uint64_t writing_bytes_ = 0;  // With the driver.
  uint64_t unread_bytes_ = 0;   // With the node.
  Time active_at_;
  std::optional<Time> lingers_since_;
  std::optional<StreamStatus> failure_;
  bool is_open_ = false;
  bool is_paused_ = false;
  bool awaits_room_ = false;
  bool wants_end_ = false;
  bool has_sent_end_ = false;
  bool has_peer_ended_ = false;
  bool is_closed_ = false;  // The node is told nothing more.
  bool is_due_ = false;     // For Advance().
};

}  // namespace manyways
