#include "api/foreign/internal/process.h"

#include <cxxabi.h>
#include <dlfcn.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "api/foreign/internal/api_gate.h"
#include "api/foreign/internal/signals.h"
#include "api/node.h"

namespace manyways::internal::foreign {
namespace {

// These libraries ask the kernel for something at their first use, which would make a difference to whichever node it
// is.
void WarmUpLibraries() {
  std::array<char, 2048> bytes{};
  std::qsort(bytes.data(), bytes.size(), 1, [](const void* /*one*/, const void* /*other*/) { return 0; });
  if (void* const initialize = dlsym(RTLD_DEFAULT, "sodium_init")) reinterpret_cast<int (*)()>(initialize)();
}

// The start of the C++ runtime's state for a thread, as the Itanium ABI lays it out.
struct ExceptionsInHand {
  void* caught;
  unsigned uncaught;
};

}  // namespace

Process::Process(std::string_view folder_path)
    : heap(Node::Self().member(), Node::Random().key()), folder(folder_path) {
  static std::once_flag once;
  std::call_once(once, WarmUpLibraries);
}

void Process::Run(Callback& action, bool uses_heap) {
  const Outside outside;
  if (failure_ == nullptr) {
    WatchThisThread();
    const Globals::Turn turn(globals_);
    ApiGate gate(CurrentNode(), *this);
    Entry entry{.process = *this, .runtime = CurrentNode(), .gate = gate, .uses_heap = uses_heap, .exit = {}};
    libc.waits = 0;
    Enter(entry, action);
    // The error of a failed dlsym() is kept for the thread, on the node's heap, until it has been asked for twice.
    while (dlerror() != nullptr) continue;
  }
  // The names are looked up only here, because the code may have been stopped on a signal's small stack.
  if (failure_ == nullptr && !offence_.empty()) {
    failure_ = std::make_exception_ptr(std::runtime_error("foreign code " + offence_ + "; " + offenders_.Describe()));
  }
  if (failure_ != nullptr) std::rethrow_exception(failure_);
}

[[gnu::noinline]] void Process::Enter(Entry& entry, Callback& action) {
  // Code that is stopped within a catch block leaves its exception behind, on the node's heap.
  auto& exceptions = *reinterpret_cast<ExceptionsInHand*>(abi::__cxa_get_globals());
  const ExceptionsInHand former = exceptions;
  if (_setjmp(entry.exit) != 0) {
    exceptions = former;
    return;
  }
  errno = 0;
  SwitchTo(&entry);
  try {
    action();
  } catch (...) {
    SwitchTo(nullptr);
    throw;
  }
  SwitchTo(nullptr);
}

void Process::CleanUp(Callback action) noexcept {
  try {
    Run(action);
  } catch (...) {  // NOLINT(bugprone-empty-catch): a node that lives on finds the failure at the end of its handler.
  }
}

void Process::Stop(Entry& entry, std::string what, const void* innermost) {
  if (offence_.empty()) {
    offence_.swap(what);
    offenders_ = CallStack(innermost, &entry);
  }
  _longjmp(entry.exit, 1);
}

void Process::Stop(Entry& entry, std::exception_ptr cause) {
  if (failure_ == nullptr) failure_.swap(cause);
  _longjmp(entry.exit, 1);
}

}  // namespace manyways::internal::foreign
