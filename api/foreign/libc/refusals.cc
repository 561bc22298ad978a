// The calls that stop hosted code. Most would be stopped at their system call anyway, but a hook can give the reason,
// and works on every kernel.

#include <fmt/format.h>

#include "api/foreign/libc/hook.h"

namespace manyways::internal::foreign {
namespace {

constexpr const char* kThreads = "but threads are not supported";
constexpr const char* kProcesses = "but other processes and signals are not supported";
constexpr const char* kBlocking = "which would block: use a timer, or OnSocketsReady()";
constexpr const char* kLookUp = "which would block: give an IP address to getaddrinfo() or inet_pton()";
constexpr const char* kEvents = "which is not supported: only poll() and select() are, on sockets and files";
constexpr const char* kShared = "which is not supported: it would change what all nodes share";
constexpr const char* kMachine = "which is not supported: it would depend on the machine";
constexpr const char* kEnd = "which would end the process";

[[noreturn]] long Refuse(std::string why) { throw Unsupported{std::move(why)}; }

}  // namespace

// It passes on six integers or pointers, which is right for any function that takes no more than that.
#define MANYWAYS_REFUSE(name, why) \
  MANYWAYS_HOOK(long, name, (long a, long b, long c, long d, long e, long f), (a, b, c, d, e, f), Refuse(why))

MANYWAYS_REFUSE(pthread_create, kThreads)
MANYWAYS_REFUSE(thrd_create, kThreads)

MANYWAYS_REFUSE(fork, kProcesses)
MANYWAYS_REFUSE(daemon, kProcesses)
MANYWAYS_REFUSE(execv, kProcesses)
MANYWAYS_REFUSE(execve, kProcesses)
MANYWAYS_REFUSE(execvp, kProcesses)
MANYWAYS_REFUSE(popen, kProcesses)
MANYWAYS_REFUSE(posix_spawn, kProcesses)
MANYWAYS_REFUSE(posix_spawnp, kProcesses)
MANYWAYS_REFUSE(system, kProcesses)
MANYWAYS_REFUSE(alarm, kProcesses)
MANYWAYS_REFUSE(kill, kProcesses)
MANYWAYS_REFUSE(raise, kProcesses)
MANYWAYS_REFUSE(setitimer, kProcesses)
MANYWAYS_REFUSE(timer_create, kProcesses)

MANYWAYS_REFUSE(clock_nanosleep, kBlocking)
MANYWAYS_REFUSE(nanosleep, kBlocking)
MANYWAYS_REFUSE(pause, kBlocking)
MANYWAYS_REFUSE(pthread_cond_clockwait, kBlocking)
MANYWAYS_REFUSE(pthread_cond_timedwait, kBlocking)
MANYWAYS_REFUSE(pthread_cond_wait, kBlocking)
MANYWAYS_REFUSE(sleep, kBlocking)
MANYWAYS_REFUSE(usleep, kBlocking)
MANYWAYS_REFUSE(gethostbyaddr, kLookUp)
MANYWAYS_REFUSE(gethostbyname, kLookUp)
MANYWAYS_REFUSE(gethostbyname_r, kLookUp)

MANYWAYS_REFUSE(epoll_create, kEvents)
MANYWAYS_REFUSE(epoll_create1, kEvents)
MANYWAYS_REFUSE(eventfd, kEvents)
MANYWAYS_REFUSE(pipe, kEvents)
MANYWAYS_REFUSE(pipe2, kEvents)
MANYWAYS_REFUSE(socketpair, kEvents)
MANYWAYS_REFUSE(timerfd_create, kEvents)

MANYWAYS_REFUSE(chdir, kShared)
MANYWAYS_REFUSE(freopen, kShared)
MANYWAYS_REFUSE(freopen64, kShared)
MANYWAYS_REFUSE(initstate, kShared)
MANYWAYS_REFUSE(putenv, kShared)
MANYWAYS_REFUSE(seed48, kShared)
MANYWAYS_REFUSE(setstate, kShared)

MANYWAYS_REFUSE(ftime, kMachine)
MANYWAYS_REFUSE(getcpu, kMachine)
MANYWAYS_REFUSE(getifaddrs, kMachine)
MANYWAYS_REFUSE(getrusage, kMachine)
MANYWAYS_REFUSE(times, kMachine)

MANYWAYS_REFUSE(abort, kEnd)
MANYWAYS_REFUSE(exit, kEnd)
MANYWAYS_REFUSE(_exit, kEnd)
MANYWAYS_REFUSE(_Exit, kEnd)
MANYWAYS_REFUSE(quick_exit, kEnd)
MANYWAYS_REFUSE(__stack_chk_fail, "because it has written past a buffer on the stack")

MANYWAYS_HOOK(void, __assert_fail, (const char* condition, const char* file, unsigned line, const char* function),
              (condition, file, line, function),
              Refuse(fmt::format("because the assertion `{}` at {}:{} has failed", condition, file, line)))

}  // namespace manyways::internal::foreign
