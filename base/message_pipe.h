#pragma once

#include <google/protobuf/message_lite.h>

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "base/descriptor.h"
#include "base/mailboxes.h"

namespace manyways {

// One end of a Unix stream socket that carries Protobuf messages, each after its size in four little-endian bytes. A
// message can carry file descriptors along.
class MessagePipe {
 public:
  static constexpr size_t kMaxEnclosed = 4;

  static std::pair<MessagePipe, MessagePipe> MakePair();
  // Returns the bytes that Send() writes for `message`.
  static std::string Frame(const google::protobuf::MessageLite& message);

  MessagePipe() = default;
  explicit MessagePipe(Descriptor socket) : socket_(std::move(socket)) {}

  int descriptor() const { return socket_.get(); }
  // Lets messages bypass the socket. From then on, every message without descriptors must be answered before the next
  // is sent, and Await() must not be used.
  void UseMailboxes(const Descriptor& memory, Mailboxes::Side side) {
    mailboxes_ = std::make_unique<Mailboxes>(memory, side);
  }

  // Both return false if the other end is closed, and Receive() also if the bytes are not such a message. Several
  // processes may share an end to send short messages.
  bool Send(const google::protobuf::MessageLite& message, std::initializer_list<int> enclosed = {}) const;
  bool Receive(google::protobuf::MessageLite& message);
  // Returns the descriptors that have arrived since the last call.
  std::vector<Descriptor> TakeEnclosed() { return std::exchange(enclosed_, {}); }
  // Blocks until there is something to receive, and returns true. While waiting it calls `gives_up` periodically, and
  // returns false as soon as that returns true.
  bool Await(const std::function<bool()>& gives_up) const;

 private:
  // Reads until the buffer has at least `size` bytes.
  bool Fill(size_t size);

  Descriptor socket_;
  std::string buffer_;  // The first `filled_` bytes have been read from the socket.
  size_t filled_ = 0;
  std::vector<Descriptor> enclosed_;
  std::unique_ptr<Mailboxes> mailboxes_;
};

}  // namespace manyways
