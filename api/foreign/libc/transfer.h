#pragma once

// What the hooks for descriptors of all kinds share.

#include <fcntl.h>
#include <sys/uio.h>

#include <algorithm>
#include <memory>
#include <span>
#include <string>

#include "api/foreign/internal/process.h"
#include "api/foreign/internal/unsupported.h"
#include "api/foreign/libc/clocks.h"

namespace manyways::internal::foreign {

// Returns what `use` returns for the descriptor's file, if that is of this kind.
template <typename Kind = OpenFile, typename Use>
Outcome WithFile(Process& process, int descriptor, Use use, Outcome of_another_kind = -ENOTSOCK) {
  const std::shared_ptr<OpenFile> file = process.descriptors.Find(descriptor);
  if (file == nullptr) return -EBADF;
  Kind* const specific = dynamic_cast<Kind*>(file.get());
  return specific != nullptr ? use(*specific) : of_another_kind;
}

// Passes on the outcome of an operation, unless the caller expects to wait for it.
inline Outcome WithoutBlocking(Process& process, const OpenFile& file, Outcome outcome, int message_flags = 0) {
  const bool would_wait = outcome == -EAGAIN || outcome == -EINPROGRESS;
  if (would_wait && (file.flags & O_NONBLOCK) == 0 && (message_flags & MSG_DONTWAIT) == 0) {
    RefuseToBlock("the socket must be non-blocking");
  }
  if (would_wait) NoteWait(process);
  return outcome;
}

// Returns `size`, after the check that code asks for by calling a function whose name ends in "_chk".
inline size_t Within(size_t room, size_t size) {
  return size <= room ? size : throw Unsupported{"but its buffer is smaller than the size that it has given"};
}

inline std::string Gather(std::span<const iovec> parts) {
  std::string bytes;
  for (const iovec& part : parts) bytes.append(static_cast<const char*>(part.iov_base), part.iov_len);
  return bytes;
}

// Calls `read` with one buffer that is as large as all `parts` together, and spreads what it has read over them.
template <typename Read>
Outcome Scatter(std::span<const iovec> parts, Read read) {
  if (parts.size() == 1) return read(std::span(static_cast<char*>(parts[0].iov_base), parts[0].iov_len));
  size_t room = 0;
  for (const iovec& part : parts) room += part.iov_len;
  std::string buffer(room, '\0');
  const Outcome outcome = read(std::span(buffer));
  std::string_view rest = std::string_view(buffer).substr(0, std::max<Outcome>(outcome, 0));
  for (const iovec& part : parts) rest.remove_prefix(rest.copy(static_cast<char*>(part.iov_base), part.iov_len));
  return outcome;
}

// These are read() and write().
Outcome ReadFrom(Process& process, int descriptor, void* buffer, size_t size);
Outcome WriteTo(Process& process, int descriptor, const void* bytes, size_t size);

}  // namespace manyways::internal::foreign
