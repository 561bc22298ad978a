#pragma once

#include <google/protobuf/message.h>

#include <functional>
#include <utility>

#include "runtime_core/descriptor.h"

namespace manyways {

// One end of a socket pair that carries Protobuf messages, and descriptors along with them.
class Channel {
 public:
  static std::pair<Channel, Channel> MakePair();

  Channel() = default;

  // Both return false if the other end is gone.
  bool Send(const google::protobuf::Message& message, const Channel* enclosed = nullptr) const;
  bool Receive(google::protobuf::Message& message, Channel* enclosed = nullptr) const;
  // Returns false if `gives_up` says so before there is something to receive.
  bool Await(const std::function<bool()>& gives_up) const;

 private:
  explicit Channel(int socket) : socket_(socket) {}

  Descriptor socket_;
};

}  // namespace manyways
