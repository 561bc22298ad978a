#pragma once

#include <sys/time.h>

#include <ctime>

#include "api/foreign/internal/process.h"

namespace manyways::internal::foreign {

// Notes that the code has asked for something that cannot change during a handler. Throws Unsupported if it has done so
// too often to be doing anything but waiting.
void NoteWait(Process& process);

// These are clock_gettime() and gettimeofday().
Outcome ReadClock(Process& process, clockid_t clock, timespec* result);
Outcome ReadTimeOfDay(Process& process, timeval* result, struct timezone* zone);

}  // namespace manyways::internal::foreign
