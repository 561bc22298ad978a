// The calls that take a descriptor of any kind.

#include <fmt/format.h>
#include <sys/ioctl.h>

#include "api/foreign/libc/hook.h"
#include "api/foreign/libc/transfer.h"

namespace manyways::internal::foreign {
namespace {

Outcome ReadParts(Process& process, int descriptor, const iovec* parts, int count) {
  return Scatter(std::span(parts, count),
                 [&](std::span<char> buffer) { return ReadFrom(process, descriptor, buffer.data(), buffer.size()); });
}

Outcome WriteParts(Process& process, int descriptor, const iovec* parts, int count) {
  const std::string bytes = Gather(std::span(parts, count));
  return WriteTo(process, descriptor, bytes.data(), bytes.size());
}

// Runs `transfer` at `offset` of a file, and leaves the file's position as it was.
template <typename Transfer>
Outcome At(Process& process, int descriptor, off_t offset, Transfer transfer) {
  return WithFile(process, descriptor, [&](OpenFile& file) {
    const Outcome position = file.Seek(0, SEEK_CUR);
    if (const Outcome moved = file.Seek(offset, SEEK_SET); moved < 0) return moved;
    const Outcome outcome = transfer();
    file.Seek(position, SEEK_SET);
    return outcome;
  });
}

Outcome ReadAt(Process& process, int descriptor, void* buffer, size_t size, off_t offset) {
  return At(process, descriptor, offset, [&] { return ReadFrom(process, descriptor, buffer, size); });
}

Outcome Duplicate(Process& process, int descriptor, int least) {
  const std::shared_ptr<OpenFile> file = process.descriptors.Find(descriptor);
  return file != nullptr ? process.descriptors.Add(file, least) : -EBADF;
}

Outcome DuplicateOnto(Process& process, int descriptor, int target) {
  if (process.descriptors.Find(descriptor) == nullptr) return -EBADF;
  if (descriptor == target) return target;
  process.descriptors.Close(target);
  return Duplicate(process, descriptor, target);
}

// A node is alone with its files, so every lock is granted.
Outcome Control(Process& process, int descriptor, int command, void* argument) {
  const auto number = static_cast<int>(reinterpret_cast<intptr_t>(argument));
  if (command == F_DUPFD || command == F_DUPFD_CLOEXEC) return Duplicate(process, descriptor, number);
  return WithFile(process, descriptor, [&](OpenFile& file) -> Outcome {
    constexpr int kSettable = O_APPEND | O_NONBLOCK;
    switch (command) {
      case F_GETFL:
        return file.flags;
      case F_SETFL:
        if ((number & O_ASYNC) != 0) throw Unsupported{"but O_ASYNC is not supported"};
        file.flags = (file.flags & ~kSettable) | (number & kSettable);
        return 0;
      case F_GETLK:
      case F_OFD_GETLK:
        static_cast<struct flock*>(argument)->l_type = F_UNLCK;
        return 0;
      case F_GETFD:
      case F_SETFD:
      case F_SETLK:
      case F_SETLKW:
      case F_OFD_SETLK:
      case F_OFD_SETLKW:
        return 0;
      default:
        throw Unsupported{fmt::format("but its command {} is not supported", command)};
    }
  });
}

Outcome ControlDevice(Process& process, int descriptor, unsigned long request, int* value) {
  return WithFile(process, descriptor, [&](OpenFile& file) -> Outcome {
    switch (request) {
      case FIONBIO:
        file.flags = *value != 0 ? file.flags | O_NONBLOCK : file.flags & ~O_NONBLOCK;
        return 0;
      case FIONREAD:
        *value = static_cast<int>(file.UnreadBytes());
        return 0;
      case FIOCLEX:
      case FIONCLEX:
        return 0;
      case TCGETS:
      case TIOCGWINSZ:
        return -ENOTTY;
      default:
        throw Unsupported{fmt::format("but its request {:#x} is not supported", request)};
    }
  });
}

}  // namespace

Outcome ReadFrom(Process& process, int descriptor, void* buffer, size_t size) {
  return WithFile(process, descriptor, [&](OpenFile& file) {
    return WithoutBlocking(process, file, file.Read({static_cast<char*>(buffer), size}));
  });
}

Outcome WriteTo(Process& process, int descriptor, const void* bytes, size_t size) {
  return WithFile(process, descriptor, [&](OpenFile& file) {
    return WithoutBlocking(process, file, file.Write({static_cast<const char*>(bytes), size}));
  });
}

// Code that is built with _FORTIFY_SOURCE calls the functions whose names end in "_chk".
MANYWAYS_SYSTEM_HOOK(ssize_t, read, (int fd, void* buffer, size_t size), (fd, buffer, size),
                     ReadFrom(process, fd, buffer, size))
MANYWAYS_SYSTEM_HOOK(ssize_t, __read_chk, (int fd, void* buffer, size_t size, size_t room), (fd, buffer, size, room),
                     ReadFrom(process, fd, buffer, Within(room, size)))
MANYWAYS_SYSTEM_HOOK(ssize_t, write, (int fd, const void* bytes, size_t size), (fd, bytes, size),
                     WriteTo(process, fd, bytes, size))
MANYWAYS_SYSTEM_HOOK(ssize_t, readv, (int fd, const iovec* parts, int count), (fd, parts, count),
                     ReadParts(process, fd, parts, count))
MANYWAYS_SYSTEM_HOOK(ssize_t, writev, (int fd, const iovec* parts, int count), (fd, parts, count),
                     WriteParts(process, fd, parts, count))

MANYWAYS_SYSTEM_HOOK_64(ssize_t, pread, (int fd, void* buffer, size_t size, off_t offset), (fd, buffer, size, offset),
                        ReadAt(process, fd, buffer, size, offset))
MANYWAYS_SYSTEM_HOOK(ssize_t, __pread_chk, (int fd, void* buffer, size_t size, off_t offset, size_t room),
                     (fd, buffer, size, offset, room), ReadAt(process, fd, buffer, Within(room, size), offset))
MANYWAYS_SYSTEM_HOOK(ssize_t, __pread64_chk, (int fd, void* buffer, size_t size, off_t offset, size_t room),
                     (fd, buffer, size, offset, room), ReadAt(process, fd, buffer, Within(room, size), offset))
MANYWAYS_SYSTEM_HOOK_64(ssize_t, pwrite, (int fd, const void* bytes, size_t size, off_t offset),
                        (fd, bytes, size, offset),
                        At(process, fd, offset, [&] { return WriteTo(process, fd, bytes, size); }))
MANYWAYS_SYSTEM_HOOK_64(ssize_t, preadv, (int fd, const iovec* parts, int count, off_t offset),
                        (fd, parts, count, offset),
                        At(process, fd, offset, [&] { return ReadParts(process, fd, parts, count); }))
MANYWAYS_SYSTEM_HOOK_64(ssize_t, pwritev, (int fd, const iovec* parts, int count, off_t offset),
                        (fd, parts, count, offset),
                        At(process, fd, offset, [&] { return WriteParts(process, fd, parts, count); }))
MANYWAYS_SYSTEM_HOOK_64(off_t, lseek, (int fd, off_t offset, int whence), (fd, offset, whence),
                        WithFile(process, fd, [&](OpenFile& file) { return file.Seek(offset, whence); }))

MANYWAYS_SYSTEM_HOOK(int, close, (int fd), (fd), process.descriptors.Close(fd))
MANYWAYS_SYSTEM_HOOK(int, dup, (int fd), (fd), Duplicate(process, fd, 0))
MANYWAYS_SYSTEM_HOOK(int, dup2, (int fd, int target), (fd, target), DuplicateOnto(process, fd, target))
MANYWAYS_SYSTEM_HOOK_64(int, fcntl, (int fd, int command, void* argument), (fd, command, argument),
                        Control(process, fd, command, argument))
MANYWAYS_SYSTEM_HOOK(int, flock, (int fd, int operation), (fd, operation), Control(process, fd, F_SETLK, nullptr))
MANYWAYS_SYSTEM_HOOK(int, ioctl, (int fd, unsigned long request, int* value), (fd, request, value),
                     ControlDevice(process, fd, request, value))
MANYWAYS_SYSTEM_HOOK(int, dup3, (int fd, int target, int flags), (fd, target, flags),
                     DuplicateOnto(process, fd, target))
// Their callers must be ready to copy the bytes themselves.
MANYWAYS_SYSTEM_HOOK_64(ssize_t, sendfile, (int to, int from, off_t* offset, size_t size), (to, from, offset, size),
                        -ENOSYS)
MANYWAYS_SYSTEM_HOOK(ssize_t, copy_file_range,
                     (int from, off_t* from_offset, int to, off_t* to_offset, size_t size, unsigned flags),
                     (from, from_offset, to, to_offset, size, flags), -ENOSYS)
MANYWAYS_HOOK(int, isatty, (int fd), (fd), call.Fail(ENOTTY, 0))

}  // namespace manyways::internal::foreign
