// Preloaded into a process, this makes the first reservation of room on a disk take three seconds.

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>

// NOLINTNEXTLINE(readability-identifier-naming, readability-inconsistent-declaration-parameter-name): libc's names.
extern "C" int posix_fallocate(int descriptor, off_t offset, off_t length) {
  static std::atomic<bool> has_waited = false;
  if (!has_waited.exchange(true)) sleep(3);
  return fallocate(descriptor, 0, offset, length) == 0 ? 0 : errno;
}
