#pragma once

#include <cstdint>
#include <map>
#include <memory>

#include "api/byte_stream.h"
#include "api/foreign/internal/socket.h"

namespace manyways::internal::foreign {

class TcpSocket;

// A node's TCP sockets. Each listens for byte streams, or is one.
class TcpPorts {
 public:
  std::shared_ptr<Socket> Open();

  // If a socket listens on the port on which `stream` has been accepted, queues the stream there.
  void AdoptIfListening(ByteStream stream);
  // Returns false if `stream` is not a socket's, and so is the role's own.
  bool NoteChange(ByteStream stream);

 private:
  friend TcpSocket;

  std::map<uint16_t, TcpSocket*> by_port_;
  std::map<ByteStream, TcpSocket*> by_stream_;
};

}  // namespace manyways::internal::foreign
