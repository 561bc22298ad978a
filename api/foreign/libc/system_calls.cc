#include "api/foreign/libc/system_calls.h"

#include <fmt/format.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "api/foreign/internal/devices.h"
#include "api/foreign/internal/libraries.h"
#include "api/foreign/libc/clocks.h"
#include "api/foreign/libc/hook.h"
#include "api/node.h"

namespace manyways::internal::foreign {
namespace {

// Other threads hold the locks of the process's libraries only briefly. Nobody would ever release one of the node's.
Outcome UseFutex(const Process& process, const SystemCallArguments& arguments) {
  const auto [word, operation, value, limit, second_word, mask] = arguments;
  const auto* const address = reinterpret_cast<const void*>(word);
  if (process.heap.Contains(address) || Libraries::Get().HasVariableAt(address)) {
    if ((operation & FUTEX_CMD_MASK) != FUTEX_WAKE) RefuseToBlock("it waits for a lock, and there is no other thread");
    return 0;
  }
  const int former_error = errno;
  const long result = syscall(SYS_futex, word, operation, value, limit, second_word, mask);
  return result < 0 ? -std::exchange(errno, former_error) : result;
}

}  // namespace

Outcome MakeSystemCall(Process& process, long number, const SystemCallArguments& arguments) {
  switch (number) {
    case SYS_clock_gettime:
      return ReadClock(process, static_cast<clockid_t>(arguments[0]), reinterpret_cast<timespec*>(arguments[1]));
    case SYS_gettimeofday:
      return ReadTimeOfDay(process, reinterpret_cast<timeval*>(arguments[0]),
                           reinterpret_cast<struct timezone*>(arguments[1]));
    case SYS_getrandom:
      FillWithEntropy({reinterpret_cast<char*>(arguments[0]), static_cast<size_t>(arguments[1])});
      return arguments[1];
    case SYS_getpid:
    case SYS_gettid:
      return ProcessId();
    case SYS_futex:
      return UseFutex(process, arguments);
    case SYS_sched_yield:
      NoteWait(process);
      return 0;
    default:
      throw Unsupported{fmt::format("but the system call {} is not supported", number)};
  }
}

int ProcessId() { return static_cast<int>(2 + Node::Random().key() % 4'000'000); }

MANYWAYS_SYSTEM_HOOK(long, syscall, (long number, long a, long b, long c, long d, long e, long f),
                     (number, a, b, c, d, e, f), MakeSystemCall(process, number, {a, b, c, d, e, f}))

}  // namespace manyways::internal::foreign
