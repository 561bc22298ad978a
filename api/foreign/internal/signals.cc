#include "api/foreign/internal/signals.h"

#include <fmt/format.h>
#include <pthread.h>
#include <sys/prctl.h>
#include <ucontext.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <vector>

#include "api/foreign/internal/globals.h"
#include "api/foreign/internal/process.h"
#include "api/foreign/libc/hook.h"
#include "api/foreign/libc/system_calls.h"

namespace manyways::internal::foreign {
namespace {

constexpr std::array kFaults = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
// The si_code of a SIGSYS from syscall user dispatch. The C library's headers lack it.
constexpr int kDispatchedCall = 2;

constinit std::array<struct sigaction, NSIG> runtimes_actions{};
constinit bool catches_faults = false;
constinit thread_local bool is_watched = false;

int RealSigaction(int number, const struct sigaction* action, struct sigaction* former) {
  static constinit RealFunction<int(int, const struct sigaction*, struct sigaction*)> real("sigaction");
  return real.get()(number, action, former);
}

// The registers of the code that a signal has interrupted.
class Registers {
 public:
  explicit Registers(void* context) : machine_(static_cast<ucontext_t*>(context)->uc_mcontext) {}

#if defined(__x86_64__)
  void* next_instruction() const { return reinterpret_cast<void*>(machine_.gregs[REG_RIP]); }
  SystemCallArguments arguments() const {
    const greg_t* const all = machine_.gregs;
    return {all[REG_RDI], all[REG_RSI], all[REG_RDX], all[REG_R10], all[REG_R8], all[REG_R9]};
  }
  void SetResult(long result) { machine_.gregs[REG_RAX] = result; }
  void UndoCall() {
    machine_.gregs[REG_RIP] = *reinterpret_cast<greg_t*>(machine_.gregs[REG_RSP]) - 1;
    machine_.gregs[REG_RSP] += sizeof(greg_t);
  }
#else
  void* next_instruction() const { return reinterpret_cast<void*>(machine_.pc); }
  SystemCallArguments arguments() const {
    SystemCallArguments values{};
    std::copy_n(machine_.regs, values.size(), values.begin());
    return values;
  }
  void SetResult(long result) { machine_.regs[0] = result; }
  void UndoCall() { machine_.pc = machine_.regs[30] - 4; }
#endif

 private:
  mcontext_t& machine_;
};

// Returns only if the signal stands for a system call that is supported.
void TakeFault(Entry& entry, const siginfo_t& cause, void* context) {
  Registers registers(context);
  std::string what = fmt::format("got SIG{} ({})", sigabbrev_np(cause.si_signo), sigdescr_np(cause.si_signo));
  if (cause.si_signo == SIGSYS && cause.si_code == kDispatchedCall) {
    try {
      return registers.SetResult(MakeSystemCall(entry.process, cause.si_syscall, registers.arguments()));
    } catch (const Unsupported& unsupported) {
      what = "called the kernel, " + unsupported.why;
    }
  } else if (cause.si_signo == SIGSEGV && cause.si_addr == registers.next_instruction()) {
    registers.UndoCall();
    what += " by calling a bad pointer";
  } else if (cause.si_signo == SIGSEGV && cause.si_code != SI_KERNEL &&
             cause.si_addr < reinterpret_cast<void*>(1 << 16)) {
    what += " through a null pointer";
  }
  pthread_sigmask(SIG_SETMASK, &static_cast<ucontext_t*>(context)->uc_sigmask, nullptr);
  entry.process.Stop(entry, std::move(what), registers.next_instruction());
}

void PassToRuntime(int number, siginfo_t* cause, void* context) {
  const struct sigaction action = runtimes_actions.at(number);
  if (action.sa_handler == SIG_DFL) {
    RealSigaction(number, &action, nullptr);
    // After a hardware fault, returning runs the instruction again.
    if (cause->si_code <= 0 || number == SIGTRAP || number == SIGSYS) std::raise(number);
  } else if (action.sa_handler != SIG_IGN) {
    (action.sa_flags & SA_SIGINFO) != 0 ? action.sa_sigaction(number, cause, context) : action.sa_handler(number);
  }
}

void OnSignal(int number, siginfo_t* cause, void* context) {
  // The signal may have come in the middle of a SwitchTo(), so this puts back each variable as it was.
  const char trapped = std::exchange(const_cast<char&>(traps_system_calls), 0);
  Context* const interrupted = current_context;
  Entry* const entry = SwitchTo(nullptr);
  const bool is_fault = std::ranges::count(kFaults, number) > 0 && cause->si_code > 0;
  if (!is_fault || number != SIGSEGV || !Globals::AllowWrite(cause->si_addr)) {
    is_fault&& entry != nullptr ? TakeFault(*entry, *cause, context) : PassToRuntime(number, cause, context);
  }
  current_entry = entry;
  current_context = interrupted;
  traps_system_calls = trapped;
}

int Install(int number, struct sigaction action) {
  const bool is_caught = catches_faults && std::ranges::count(kFaults, number) > 0;
  if (is_caught) action.sa_flags = (action.sa_flags | SA_ONSTACK) & ~SA_RESETHAND;
  if (is_caught || (action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN)) {
    action.sa_sigaction = OnSignal;
    action.sa_flags |= SA_SIGINFO;
  }
  return RealSigaction(number, &action, nullptr);
}

void CatchFaults() {
  catches_faults = true;
  for (const int number : kFaults) {
    struct sigaction action{};
    SetRuntimesAction(number, nullptr, &action);
    SetRuntimesAction(number, &action, nullptr);
  }
  // A child does not inherit the dispatch.
  pthread_atfork(nullptr, nullptr, [] { is_watched = false; });
}

// Lets a handler run when hosted code has overflowed the thread's stack.
class FaultStack {
 public:
  FaultStack() {
    sigaltstack(nullptr, &former_);
    const stack_t stack{.ss_sp = bytes_.data(), .ss_flags = 0, .ss_size = bytes_.size()};
    if ((former_.ss_flags & SS_DISABLE) != 0) sigaltstack(&stack, nullptr);
  }
  FaultStack(const FaultStack&) = delete;
  FaultStack& operator=(const FaultStack&) = delete;
  ~FaultStack() {
    if ((former_.ss_flags & SS_DISABLE) != 0) sigaltstack(&former_, nullptr);
  }

 private:
  std::vector<char> bytes_ = std::vector<char>(128 << 10);
  stack_t former_{};
};

}  // namespace

void WatchThisThread() {
  if (is_watched) return;
  is_watched = true;
  static std::once_flag once;
  std::call_once(once, CatchFaults);
  thread_local const FaultStack kStack;
  // A handler returns through a system call in the C library's few bytes at `sa_restorer`, which must not be trapped.
  constexpr size_t kRestorerBytes = 16;
  struct sigaction installed{};
  RealSigaction(SIGSYS, nullptr, &installed);
  if (installed.sa_restorer == nullptr) return;
  prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_ON, installed.sa_restorer, kRestorerBytes, &traps_system_calls);
}

int SetRuntimesAction(int number, const struct sigaction* action, struct sigaction* former) {
  struct sigaction present{};
  if (RealSigaction(number, nullptr, &present) != 0) return -1;
  if (present.sa_sigaction == OnSignal) present = runtimes_actions.at(number);
  if (action != nullptr) {
    runtimes_actions.at(number) = *action;
    if (Install(number, *action) != 0) return -1;
  }
  if (former != nullptr) *former = present;
  return 0;
}

}  // namespace manyways::internal::foreign
