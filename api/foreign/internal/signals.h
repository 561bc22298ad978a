#pragma once

#include <csignal>

namespace manyways::internal::foreign {

// Makes a fault of hosted code on this thread stop that code, instead of the process. The same goes for any system call
// that the code makes, whether by itself or through a function of the C library that has no hook. That needs Linux's
// syscall user dispatch. Without it, only the functions that have a hook are refused.
void WatchThisThread();

// Does what sigaction() does, for the runtime's own code. The handler then runs outside any hosted code that it
// interrupts, and the faults of that code do not reach it.
int SetRuntimesAction(int number, const struct sigaction* action, struct sigaction* former);

}  // namespace manyways::internal::foreign
