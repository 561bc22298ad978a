// The clocks, and the calendar. A node's time zone is UTC.

#include "api/foreign/libc/clocks.h"

#include "api/foreign/foreign_node.h"
#include "api/foreign/libc/hook.h"

namespace manyways::internal::foreign {
namespace {

constexpr uint32_t kMostWaits = 10'000'000;

time_t ReadSeconds(Process& process, time_t* result) {
  timespec now{};
  ReadClock(process, CLOCK_REALTIME, &now);
  if (result != nullptr) *result = now.tv_sec;
  return now.tv_sec;
}

Outcome ReadResolution(timespec* result) {
  if (result != nullptr) *result = {.tv_sec = 0, .tv_nsec = 1};
  return 0;
}

// The functions without "_r" return the same memory at each call.
std::tm* Calendar(const time_t* time, std::tm* fields) {
  static constinit thread_local std::tm shared{};
  return gmtime_r(time, fields != nullptr ? fields : &shared);
}

char* CalendarText(const time_t* time, char* text) {
  std::tm fields{};
  return asctime_r(Calendar(time, &fields), text);
}

}  // namespace

void NoteWait(Process& process) {
  if (++process.libc.waits < kMostWaits) return;
  throw Unsupported{"ten million times in one handler: it must not wait in a loop, since time stands still meanwhile"};
}

// Handlers take no time, so the clocks of CPU time are the monotonic one too.
Outcome ReadClock(Process& process, clockid_t clock, timespec* result) {
  if (clock < 0 || clock > CLOCK_TAI) return -EINVAL;
  NoteWait(process);
  const bool is_wall =
      clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_REALTIME_ALARM || clock == CLOCK_TAI;
  const Duration time = Node::Now().time_since_epoch() + (is_wall ? ForeignNode::kWallClockAtStart : 0s);
  *result = {.tv_sec = time / 1s, .tv_nsec = (time % 1s).count()};
  return 0;
}

Outcome ReadTimeOfDay(Process& process, timeval* result, struct timezone* zone) {
  timespec now{};
  ReadClock(process, CLOCK_REALTIME, &now);
  if (result != nullptr) *result = {.tv_sec = now.tv_sec, .tv_usec = now.tv_nsec / 1000};
  if (zone != nullptr) *zone = {};
  return 0;
}

MANYWAYS_SYSTEM_HOOK(int, clock_gettime, (clockid_t clock, timespec* result), (clock, result),
                     ReadClock(process, clock, result))
MANYWAYS_SYSTEM_HOOK(int, clock_getres, (clockid_t clock, timespec* result), (clock, result), ReadResolution(result))
MANYWAYS_SYSTEM_HOOK(int, gettimeofday, (timeval * result, struct timezone* zone), (result, zone),
                     ReadTimeOfDay(process, result, zone))
MANYWAYS_HOOK(time_t, time, (time_t* result), (result), ReadSeconds(process, result))
MANYWAYS_HOOK(int, timespec_get, (timespec * result, int base), (result, base),
              base == TIME_UTC && ReadClock(process, CLOCK_REALTIME, result) == 0 ? base : 0)
MANYWAYS_HOOK(clock_t, clock, (), (), (NoteWait(process), Node::Now().time_since_epoch() / 1us))

// The real functions read the machine's time zone, and keep it on the heap.
MANYWAYS_HOOK(void, tzset, (), (), 0)
MANYWAYS_HOOK(std::tm*, gmtime, (const time_t* time), (time), Calendar(time, nullptr))
MANYWAYS_HOOK(std::tm*, gmtime_r, (const time_t* time, std::tm* fields), (time, fields), Calendar(time, fields))
MANYWAYS_HOOK(std::tm*, localtime, (const time_t* time), (time), Calendar(time, nullptr))
MANYWAYS_HOOK(std::tm*, localtime_r, (const time_t* time, std::tm* fields), (time, fields), Calendar(time, fields))
MANYWAYS_HOOK(time_t, mktime, (std::tm * fields), (fields), timegm(fields))
MANYWAYS_HOOK(time_t, timegm, (std::tm * fields), (fields), timegm(fields))
MANYWAYS_HOOK(char*, ctime, (const time_t* time), (time), asctime(Calendar(time, nullptr)))
MANYWAYS_HOOK(char*, ctime_r, (const time_t* time, char* text), (time, text), CalendarText(time, text))
MANYWAYS_HOOK(size_t, strftime, (char* text, size_t size, const char* format, const std::tm* fields),
              (text, size, format, fields), real.get()(text, size, format, fields))
MANYWAYS_HOOK(size_t, __strftime_l,
              (char* text, size_t size, const char* format, const std::tm* fields, locale_t locale),
              (text, size, format, fields, locale), real.get()(text, size, format, fields, locale))

}  // namespace manyways::internal::foreign
