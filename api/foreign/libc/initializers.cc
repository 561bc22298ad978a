// Variables that are initialised on first use, and the destructors of variables.
//
// Hosted code may be the first to use a variable that is not the node's, such as one of Protobuf's. That variable
// outlives the node, so it is initialised outside the hosted code, on the process's heap.

#include <pthread.h>

#include <cstdint>

#include "api/foreign/internal/libraries.h"
#include "api/foreign/libc/hook.h"

namespace manyways::internal::foreign {
namespace {

// The guard of the static variable for which hosted code has been left, and the way back.
constinit thread_local const void* outer_guard = nullptr;
constinit thread_local Entry* left_entry = nullptr;

bool IsTheNodes(const void* variable) {
  return IsHosted() && (CurrentProcess().heap.Contains(variable) || Libraries::Get().HasVariableAt(variable));
}

void ReturnFrom(const void* guard) {
  if (guard != outer_guard) return;
  outer_guard = nullptr;
  SwitchTo(left_entry);
}

}  // namespace

// The first byte of a guard tells whether the variable has been initialised.
MANYWAYS_DEFINE_HOOK(int, __cxa_guard_acquire, (uint8_t* guard)) {
  if (!IsHosted()) return real.get()(guard);
  if (IsTheNodes(guard)) return *guard == 0 ? 1 : 0;
  left_entry = SwitchTo(nullptr);
  outer_guard = guard;
  const int must_initialize = real.get()(guard);
  if (must_initialize == 0) ReturnFrom(guard);
  return must_initialize;
}

MANYWAYS_DEFINE_HOOK(void, __cxa_guard_release, (uint8_t* guard)) {
  IsHosted() ? static_cast<void>(*guard = 1) : real.get()(guard);
  ReturnFrom(guard);
}

MANYWAYS_DEFINE_HOOK(void, __cxa_guard_abort, (uint8_t* guard)) {
  if (!IsHosted()) real.get()(guard);
  ReturnFrom(guard);
}

MANYWAYS_DEFINE_HOOK(int, pthread_once, (pthread_once_t * once, void (*initialize)())) {
  if (!IsTheNodes(once)) return Outside(), real.get()(once, initialize);
  constexpr pthread_once_t kDone = 2;  // As in the C library.
  if (*once != kDone) initialize();
  *once = kDone;
  return 0;
}

// A node's life ends with a crash, which runs none of its destructors. atexit() comes here too.
MANYWAYS_HOOK(int, __cxa_atexit, (void (*destroy)(void*), void* object, void* library), (destroy, object, library), 0)
MANYWAYS_HOOK(int, __cxa_thread_atexit_impl, (void (*destroy)(void*), void* object, void* library),
              (destroy, object, library), 0)
MANYWAYS_HOOK(int, __register_atfork, (void* before, void* parent, void* child, void* library),
              (before, parent, child, library), 0)

}  // namespace manyways::internal::foreign
