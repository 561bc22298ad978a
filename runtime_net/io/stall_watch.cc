#include "runtime_net/io/stall_watch.h"

// The C library's tcp_info lacks the newer fields.
#include <linux/tcp.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <utility>

namespace manyways {

StallWatch::StallWatch(int socket) {
  constexpr int kNone = 0;
  setsockopt(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, &kNone, sizeof kNone);
}

Duration StallWatch::StalledFor(int socket, Time now) {
  tcp_info info{};
  socklen_t size = sizeof info;
  getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &size);
  const bool has_advanced = std::exchange(acknowledged_bytes_, info.tcpi_bytes_acked) != info.tcpi_bytes_acked;
  const bool was_heard = std::exchange(received_segments_, info.tcpi_segs_in) != info.tcpi_segs_in;
  const bool is_in_flight = info.tcpi_unacked > 0;
  if (has_advanced || (is_in_flight && was_heard)) stalled_since_.reset();
  stalled_since_ =
      is_in_flight || info.tcpi_notsent_bytes > 0 ? std::optional(stalled_since_.value_or(now)) : std::nullopt;
  return now - stalled_since_.value_or(now);
}

}  // namespace manyways
