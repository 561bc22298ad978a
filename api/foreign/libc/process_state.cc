// What a process knows of itself and its machine. A node gets answers that are the same wherever it runs.

#include <fmt/format.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <locale>

#include "api/foreign/internal/libraries.h"
#include "api/foreign/internal/signals.h"
#include "api/foreign/libc/hook.h"
#include "api/foreign/libc/system_calls.h"

namespace manyways::internal::foreign {
namespace {

constexpr int kUserId = 1000;
// Above those of the C library, whose keys other libraries go on using.
constexpr pthread_key_t kFirstKey = 1 << 20;

char* FindVariable(Process& process, const char* name) {
  const auto found = process.libc.environment.find(name);
  return found != process.libc.environment.end() ? found->second.data() : nullptr;
}

int SetVariable(Process& process, const char* name, const char* value, bool overwrites) {
  if (overwrites || FindVariable(process, name) == nullptr) process.libc.environment[name] = value;
  return 0;
}

long Configuration(int name) {
  switch (name) {
    case _SC_NPROCESSORS_CONF:
    case _SC_NPROCESSORS_ONLN:
      return 1;
    case _SC_OPEN_MAX:
      return Descriptors::kMost;
    case _SC_PHYS_PAGES:
    case _SC_AVPHYS_PAGES:
      return static_cast<long>(Heap::kMostBytes) / getpagesize();
    case _SC_CLK_TCK:
    case _SC_IOV_MAX:
    case _SC_PAGESIZE:
      return sysconf(name);
    default:
      throw Unsupported{fmt::format("but its name {} is not supported", name)};
  }
}

Outcome ReadLimit(int resource, rlimit& limit) {
  limit.rlim_cur = limit.rlim_max = resource == RLIMIT_NOFILE ? Descriptors::kMost : RLIM_INFINITY;
  return 0;
}

const char* OnlyLocale(const char* wanted) {
  const std::string_view name = wanted != nullptr ? wanted : "";
  return name.empty() || name == "C" || name == "POSIX" ? "C" : nullptr;
}

}  // namespace

MANYWAYS_HOOK(int, getpid, (), (), ProcessId())
MANYWAYS_HOOK(int, gettid, (), (), ProcessId())
MANYWAYS_HOOK(int, getppid, (), (), 1)
MANYWAYS_HOOK(int, getuid, (), (), kUserId)
MANYWAYS_HOOK(int, geteuid, (), (), kUserId)
MANYWAYS_HOOK(int, getgid, (), (), kUserId)
MANYWAYS_HOOK(int, getegid, (), (), kUserId)
MANYWAYS_HOOK(int, get_nprocs, (), (), 1)
MANYWAYS_HOOK(int, sched_getcpu, (), (), 0)
MANYWAYS_HOOK(long, sysconf, (int name), (name), Configuration(name))
MANYWAYS_HOOK(const char*, setlocale, (int category, const char* name), (category, name), OnlyLocale(name))

MANYWAYS_SYSTEM_HOOK_64(int, getrlimit, (int resource, rlimit* limit), (resource, limit), ReadLimit(resource, *limit))

// For an unknown number, these keep their text for the thread.
MANYWAYS_HOOK(char*, strerror, (int number), (number), real.get()(number))
MANYWAYS_HOOK(char*, strerror_l, (int number, locale_t locale), (number, locale), real.get()(number, locale))
MANYWAYS_HOOK(char*, strsignal, (int number), (number), real.get()(number))

// These are std::ios::sync_with_stdio() and std::locale::global(), which would leave the node's memory in use by all.
MANYWAYS_HOOK(bool, _ZNSt8ios_base15sync_with_stdioEb, (bool synchronizes), (synchronizes), true)
MANYWAYS_HOOK(std::locale, _ZNSt6locale6globalERKS_, (const std::locale& wanted), (wanted),
              wanted == std::locale()
                  ? wanted
                  : throw Unsupported{"which is std::locale::global(), but all nodes share the locale"})

// The environment is empty at first.
MANYWAYS_HOOK(char*, getenv, (const char* name), (name), FindVariable(process, name))
MANYWAYS_HOOK(char*, secure_getenv, (const char* name), (name), FindVariable(process, name))
MANYWAYS_HOOK(int, setenv, (const char* name, const char* value, int overwrites), (name, value, overwrites),
              SetVariable(process, name, value, overwrites != 0))
MANYWAYS_HOOK(int, unsetenv, (const char* name), (name), process.libc.environment.erase(name) * 0)

MANYWAYS_HOOK(char*, strtok, (char* text, const char* separators), (text, separators),
              strtok_r(text, separators, &process.libc.strtok_rest))

// A node gets no signals, so it may ask for whatever it likes.
MANYWAYS_DEFINE_HOOK(int, sigaction, (int number, const struct sigaction* action, struct sigaction* former)) {
  if (!IsHosted()) return SetRuntimesAction(number, action, former);
  if (former != nullptr) *former = {};
  return 0;
}

MANYWAYS_DEFINE_HOOK(sighandler_t, signal, (int number, sighandler_t handler)) {
  struct sigaction action{};
  struct sigaction former{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  return hook_of_sigaction::Hook(number, &action, &former) == 0 ? former.sa_handler : SIG_ERR;
}

// This is signal() in strict C.
MANYWAYS_HOOK(sighandler_t, __sysv_signal, (int number, sighandler_t handler), (number, handler), SIG_DFL)
MANYWAYS_HOOK(int, sigprocmask, (int how, const sigset_t* mask, sigset_t* former), (how, mask, former),
              former != nullptr ? sigemptyset(former) : 0)
MANYWAYS_HOOK(int, pthread_sigmask, (int how, const sigset_t* mask, sigset_t* former), (how, mask, former),
              former != nullptr ? sigemptyset(former) : 0)

// A node may move from one thread to another.
MANYWAYS_DEFINE_HOOK(pthread_t, pthread_self, ()) {
  return IsHosted() && Libraries::Get().MayUseNodesHeap(__builtin_return_address(0)) ? ProcessId() : real.get()();
}

MANYWAYS_DEFINE_HOOK(int, pthread_key_create, (pthread_key_t * key, void (*destroy)(void*))) {
  if (!IsHosted() || !Libraries::Get().MayUseNodesHeap(__builtin_return_address(0))) return real.get()(key, destroy);
  std::vector<const void*>& values = CurrentProcess().libc.thread_values;
  *key = kFirstKey + values.size();
  Outside(), values.push_back(nullptr);
  return 0;
}

MANYWAYS_DEFINE_HOOK(int, pthread_key_delete, (pthread_key_t key)) { return key >= kFirstKey ? 0 : real.get()(key); }

MANYWAYS_DEFINE_HOOK(const void*, pthread_getspecific, (pthread_key_t key)) {
  return IsHosted() && key >= kFirstKey ? CurrentProcess().libc.thread_values.at(key - kFirstKey) : real.get()(key);
}

MANYWAYS_DEFINE_HOOK(int, pthread_setspecific, (pthread_key_t key, const void* value)) {
  if (!IsHosted() || key < kFirstKey) return Outside(), real.get()(key, value);
  CurrentProcess().libc.thread_values.at(key - kFirstKey) = value;
  return 0;
}

}  // namespace manyways::internal::foreign
