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
  constexpr timespec kPatience = {.tv_sec = 10, .tv_nsec = 0};
  const auto [word, operation, value, limit, second_word, mask] = arguments;
  const auto* const address = reinterpret_cast<const void*>(word);
  const bool is_own = process.heap.Contains(address) || Libraries::Get().HasVariableAt(address);
  const bool wakes = (operation & FUTEX_CMD_MASK) == FUTEX_WAKE;
  const int former_error = errno;
  if (wakes || (!is_own && limit == 0)) {
    const long own_operation = (operation & FUTEX_PRIVATE_FLAG) | (wakes ? FUTEX_WAKE : FUTEX_WAIT);
    const long result = syscall(SYS_futex, word, own_operation, value, &kPatience);
    const Outcome outcome = result < 0 ? -std::exchange(errno, former_error) : result;
    if (outcome != -ETIMEDOUT) return outcome;
  }
  RefuseToBlock("it waits for a lock, and there is no other thread");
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
    case SYS_rt_sigprocmask:  // From sigsetjmp(). A node gets no signals.
      return 0;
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
