#pragma once

#include <poll.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace manyways::internal::foreign {

// A count or a descriptor or, as in the kernel, the negative of an errno value.
using Outcome = int64_t;

// What a descriptor refers to. None of its functions blocks: they fail with EAGAIN instead.
class OpenFile {
 public:
  virtual ~OpenFile() = default;

  virtual Outcome Read(std::span<char> /*buffer*/) { return -EBADF; }
  virtual Outcome Write(std::string_view /*bytes*/) { return -EBADF; }
  virtual Outcome Seek(int64_t /*offset*/, int /*whence*/) { return -ESPIPE; }
  virtual Outcome Resize(uint64_t /*size*/) { return -EINVAL; }
  virtual Outcome Sync() { return -EINVAL; }
  // Called when its last descriptor is closed, but not at a crash.
  virtual void Close() {}

  // The events that poll() reports.
  virtual int Events() { return POLLIN | POLLOUT; }
  virtual size_t UnreadBytes() { return 0; }
  virtual void Describe(struct stat& status) const { status.st_mode = S_IFCHR | 0666; }

  int flags = 0;  // As F_GETFL returns them.
};

// A node's table of descriptors. Its numbers are unrelated to the real process's. 0 is empty, and 1 and 2 are the log.
class Descriptors {
 public:
  // As many as an fd_set has room for.
  static constexpr int kMost = 1024;

  Descriptors();

  // Returns the lowest free number from `least` on.
  Outcome Add(std::shared_ptr<OpenFile> file, int least = 0);
  // Null if the descriptor is not open.
  std::shared_ptr<OpenFile> Find(int descriptor) const;
  Outcome Close(int descriptor);

 private:
  std::vector<std::shared_ptr<OpenFile>> files_;
};

}  // namespace manyways::internal::foreign
