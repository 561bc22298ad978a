#pragma once

#include <cstdint>
#include <iosfwd>

namespace manyways {

// The state of a ByteStream. The numeric values are stored in traces.
enum class StreamStatus : uint8_t {
  // The node has closed or reset the stream, or there has never been such a stream.
  kClosed = 0,
  // The node is connecting. It may write already.
  kConnecting = 1,
  kOpen = 2,
  // The peer has finished writing, so no more bytes will arrive. The node can still read the rest, and write.
  kEnded = 3,

  // The remaining values are failures. Bytes that were written may have been lost, and unread ones are gone.

  // Nobody listens on the port, or the address cannot be reached.
  kRefused = 4,
  // The peer has reset the stream, has crashed, or had closed the stream before bytes arrived there.
  kReset = 5,
  // Connecting has taken `connections.timeout`, or no byte has moved in either direction for `streams.idle_timeout`.
  kTimedOut = 6,
  // The node could not connect, because it has `streams.most_open` streams, or the process has no more descriptors.
  kTooMany = 7,
};

// Writes a status as a word or two, such as "open" or "timed out".
std::ostream& operator<<(std::ostream& out, StreamStatus status);

}  // namespace manyways
