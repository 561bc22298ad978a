#pragma once

// A hook is a function of this program with the name of one in the C or C++ library, which it therefore replaces for
// all callers. It emulates the call for hosted code, and passes any other on. Hooks are weak, so a library may bring
// its own.

#include <dlfcn.h>

#include <atomic>
#include <cerrno>
#include <type_traits>

#include "api/foreign/internal/mode.h"
#include "api/foreign/internal/process.h"
#include "api/foreign/internal/unsupported.h"

namespace manyways::internal::foreign {

// The function that a hook replaces.
template <typename Function>
class RealFunction {
 public:
  constexpr explicit RealFunction(const char* name) : name_(name) {}

  Function* get() {
    if (address_.load(std::memory_order_relaxed) == nullptr) {
      const Outside outside;
      address_ = dlsym(RTLD_NEXT, name_);
    }
    return reinterpret_cast<Function*>(address_.load(std::memory_order_relaxed));
  }

 private:
  const char* name_;
  std::atomic<void*> address_ = nullptr;
};

// A call that hosted code has made.
struct HostedCall {
  // Returns the outcome as the C library would: a failure is -1, and sets errno.
  Outcome Return(Outcome outcome) { return outcome < 0 ? Fail(static_cast<int>(-outcome), -1) : outcome; }
  template <typename Result>
  Result Fail(int cause, Result result) {
    error = cause;
    return result;
  }
  // A jump must not leave a catch block, so stopping the hosted code because of an exception takes these two steps.
  void TakeException();
  [[noreturn]] void Stop();

  Entry& entry;
  const char* name;
  const void* caller;
  int error = errno;  // What errno is to be afterwards, whatever the runtime has done to it.
  std::string offence = {};
  std::exception_ptr failure = nullptr;
};

// Runs `emulate(call, process)` outside the hosted code. If that throws, the code is stopped.
template <typename Result, typename Emulation>
Result Emulate(const char* name, const void* caller, Emulation emulate) {
  struct Resume {
    ~Resume() {
      SwitchTo(&call.entry);
      errno = call.error;
    }
    HostedCall call;
  } resume{{*SwitchTo(nullptr), name, caller}};
  try {
    return (Result)emulate(resume.call, resume.call.entry.process);  // NOLINT(google-readability-casting)
  } catch (...) {
    resume.call.TakeException();
  }
  resume.call.Stop();
}

}  // namespace manyways::internal::foreign

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and lists.

// Begins the definition of a hook, in which `real` is the function that it replaces. The C++ name differs, so that it
// need not match a declaration in the library's headers. Variadic arguments can be declared as plain ones, since Linux
// passes both alike on x86-64 and arm64.
#define MANYWAYS_DEFINE_HOOK(Result, name, parameters)                           \
  namespace hook_of_##name {                                                     \
    [[maybe_unused]] constinit RealFunction<Result parameters> real(#name);      \
    [[gnu::weak, gnu::visibility("default")]] Result Hook parameters asm(#name); \
  }                                                                              \
  Result hook_of_##name::Hook parameters

// Within a hook, returns the value of an expression, which may use `call` and `process`.
#define MANYWAYS_EMULATE(Result, name, ...) \
  return Emulate<Result>(                   \
      #name, __builtin_return_address(0),   \
      [&]([[maybe_unused]] HostedCall& call, [[maybe_unused]] Process& process) { return __VA_ARGS__; })

// A hook that gives hosted code the value of an expression.
#define MANYWAYS_HOOK(Result, name, parameters, arguments, ...) \
  MANYWAYS_DEFINE_HOOK(Result, name, parameters) {              \
    if (!IsHosted()) return real.get() arguments;               \
    MANYWAYS_EMULATE(Result, name, __VA_ARGS__);                \
  }

// The same for an expression that is an Outcome.
#define MANYWAYS_SYSTEM_HOOK(Result, name, parameters, arguments, ...) \
  MANYWAYS_HOOK(Result, name, parameters, arguments, call.Return(__VA_ARGS__))

// The same for a function that has a second name for 64-bit offsets.
#define MANYWAYS_SYSTEM_HOOK_64(Result, name, parameters, arguments, ...) \
  MANYWAYS_SYSTEM_HOOK(Result, name, parameters, arguments, __VA_ARGS__)  \
  MANYWAYS_SYSTEM_HOOK(Result, name##64, parameters, arguments, __VA_ARGS__)

// NOLINTEND(bugprone-macro-parentheses)
