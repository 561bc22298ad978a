// poll() and select().

#include <poll.h>
#include <sys/select.h>

#include <array>
#include <csignal>
#include <span>
#include <vector>

#include "api/foreign/libc/clocks.h"
#include "api/foreign/libc/hook.h"

namespace manyways::internal::foreign {
namespace {

Outcome UnlessWaiting(Process& process, Outcome ready, bool would_wait) {
  if (ready == 0 && would_wait)
    RefuseToBlock("give it a time-out of zero, and call it from OnSocketsReady() and timers");
  if (ready == 0) NoteWait(process);
  return ready;
}

int EventsOf(const Process& process, int descriptor) {
  const std::shared_ptr<OpenFile> file = process.descriptors.Find(descriptor);
  const int events = file != nullptr ? file->Events() : POLLNVAL;
  return events | ((events & POLLIN) != 0 ? POLLRDNORM : 0) | ((events & POLLOUT) != 0 ? POLLWRNORM : 0);
}

Outcome Poll(Process& process, pollfd* requests, nfds_t count, bool would_wait) {
  Outcome ready = 0;
  for (pollfd& request : std::span(requests, count)) {
    const int wanted = request.events | POLLERR | POLLHUP | POLLNVAL;
    request.revents = static_cast<short>(request.fd >= 0 ? EventsOf(process, request.fd) & wanted : 0);
    ready += request.revents != 0 ? 1 : 0;
  }
  return UnlessWaiting(process, ready, would_wait);
}

// The sets are those for reading, for writing and for exceptions.
Outcome Select(Process& process, int count, const std::array<fd_set*, 3>& sets, bool would_wait) {
  constexpr std::array kEvents = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI};
  if (count < 0) return -EINVAL;
  Outcome ready = 0;
  for (int descriptor = 0; descriptor < std::min(count, Descriptors::kMost); ++descriptor) {
    for (size_t set = 0; set < sets.size(); ++set) {
      if (sets[set] == nullptr || !FD_ISSET(descriptor, sets[set])) continue;
      const int events = EventsOf(process, descriptor);
      if (events == POLLNVAL) return -EBADF;
      if ((events & kEvents[set]) != 0) {
        ++ready;
      } else {
        FD_CLR(descriptor, sets[set]);
      }
    }
  }
  return UnlessWaiting(process, ready, would_wait);
}

bool WouldWait(const timespec* limit) { return limit == nullptr || limit->tv_sec != 0 || limit->tv_nsec != 0; }
bool WouldWait(const timeval* limit) { return limit == nullptr || limit->tv_sec != 0 || limit->tv_usec != 0; }

}  // namespace

MANYWAYS_SYSTEM_HOOK(int, poll, (pollfd * requests, nfds_t count, int limit), (requests, count, limit),
                     Poll(process, requests, count, limit != 0))
MANYWAYS_SYSTEM_HOOK(int, __poll_chk, (pollfd * requests, nfds_t count, int limit, size_t room),
                     (requests, count, limit, room), Poll(process, requests, count, limit != 0))
MANYWAYS_SYSTEM_HOOK(int, ppoll, (pollfd * requests, nfds_t count, const timespec* limit, const sigset_t* mask),
                     (requests, count, limit, mask), Poll(process, requests, count, WouldWait(limit)))
MANYWAYS_SYSTEM_HOOK(int, __ppoll_chk,
                     (pollfd * requests, nfds_t count, const timespec* limit, const sigset_t* mask, size_t room),
                     (requests, count, limit, mask, room), Poll(process, requests, count, WouldWait(limit)))
MANYWAYS_SYSTEM_HOOK(int, select, (int count, fd_set* reading, fd_set* writing, fd_set* exceptions, timeval* limit),
                     (count, reading, writing, exceptions, limit),
                     Select(process, count, {reading, writing, exceptions}, WouldWait(limit)))
MANYWAYS_SYSTEM_HOOK(int, pselect,
                     (int count, fd_set* reading, fd_set* writing, fd_set* exceptions, const timespec* limit,
                      const sigset_t* mask),
                     (count, reading, writing, exceptions, limit, mask),
                     Select(process, count, {reading, writing, exceptions}, WouldWait(limit)))

}  // namespace manyways::internal::foreign
