// Variables that are initialised on first use, and the destructors of variables.
//
// Hosted code may be the first to use a variable that is not the node's, such as one of Protobuf's. That variable
// outlives the node, so it is initialised on the process's heap.

#include <pthread.h>

#include <cstdint>

#include "api/foreign/internal/libraries.h"
#include "api/foreign/libc/hook.h"

namespace manyways::internal::foreign {
namespace {

// The guard of the process's variable that hosted code is initialising, and that code's entry.
constinit thread_local const void* outer_guard = nullptr;
constinit thread_local Entry* guarded_entry = nullptr;

bool IsTheNodes(const void* variable) {
  return IsHosted() && (CurrentProcess().heap.Contains(variable) || Libraries::Get().HasVariableAt(variable));
}

void ReturnFrom(const void* guard) {
  if (guard != outer_guard) return;
  outer_guard = nullptr;
  guarded_entry->uses_heap = true;
  SwitchTo(guarded_entry);
}

}  // namespace

// The first byte of a guard tells whether the variable has been initialised.
MANYWAYS_DEFINE_HOOK(int, __cxa_guard_acquire, (uint8_t* guard)) {
  if (IsTheNodes(guard)) return *guard == 0 ? 1 : 0;
  if (!IsHosted() || !current_entry->uses_heap) return Outside(), real.get()(guard);
  outer_guard = guard;
  guarded_entry = current_entry;
  guarded_entry->uses_heap = false;
  // The role's own initialiser stays hosted, or it could read the machine's clock.
  if (!Libraries::Get().MayUseNodesHeap(__builtin_return_address(0))) SwitchTo(nullptr);
  const int must_initialize = (Outside(), real.get()(guard));
  if (must_initialize == 0) ReturnFrom(guard);
  return must_initialize;
}

MANYWAYS_DEFINE_HOOK(void, __cxa_guard_release, (uint8_t* guard)) {
  IsTheNodes(guard) ? static_cast<void>(*guard = 1) : (Outside(), real.get()(guard));
  ReturnFrom(guard);
}

MANYWAYS_DEFINE_HOOK(void, __cxa_guard_abort, (uint8_t* guard)) {
  if (!IsTheNodes(guard)) Outside(), real.get()(guard);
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
