// The calls of files and folders.

#include "api/foreign/libc/files.h"

#include <dirent.h>
#include <unistd.h>

#include <cstring>

#include "api/foreign/internal/open_files.h"
#include "api/foreign/libc/hook.h"
#include "api/foreign/libc/transfer.h"

namespace manyways::internal::foreign {
namespace {

// Returns what `use` returns for the absolute form of `path`. `folder` is a descriptor, or AT_FDCWD.
template <typename Use>
Outcome WithPath(Process& process, int folder, const char* path, Use use) {
  if (*path == '\0') return -ENOENT;
  if (folder == AT_FDCWD || *path == '/') return use(Folder::Resolve(process.folder.path(), path));
  return WithFile<OpenFolder>(
      process, folder, [&](const OpenFolder& base) { return use(Folder::Resolve(base.path(), path)); }, -ENOTDIR);
}

Outcome StatDescriptor(Process& process, int descriptor, struct stat* status) {
  return WithFile(process, descriptor, [&](const OpenFile& file) {
    file.Describe(*status = {});
    return Outcome{0};
  });
}

Outcome StatPath(Process& process, int folder, const char* path, struct stat* status) {
  if (*path == '\0' && folder != AT_FDCWD) return StatDescriptor(process, folder, status);
  return WithPath(process, folder, path,
                  [&](const std::string& whole) { return process.folder.Stat(whole, *status = {}); });
}

Outcome Exists(Process& process, const char* path, int folder = AT_FDCWD) {
  struct stat status{};
  return StatPath(process, folder, path, &status);
}

Outcome Apply(Process& process, int folder, const char* path, Outcome (Folder::*change)(const std::string&)) {
  return WithPath(process, folder, path, [&](const std::string& whole) { return (process.folder.*change)(whole); });
}

Outcome RemoveAny(Process& process, const char* path) {
  const Outcome outcome = Apply(process, AT_FDCWD, path, &Folder::Unlink);
  return outcome == -EISDIR ? Apply(process, AT_FDCWD, path, &Folder::RemoveFolder) : outcome;
}

Outcome RenamePath(Process& process, int from_folder, const char* from, int to_folder, const char* to) {
  return WithPath(process, from_folder, from, [&](const std::string& source) {
    return WithPath(process, to_folder, to,
                    [&](const std::string& target) { return process.folder.Rename(source, target); });
  });
}

Outcome ResizeTo(Process& process, int descriptor, off_t size) {
  return WithFile(process, descriptor, [&](OpenFile& file) { return size < 0 ? -EINVAL : file.Resize(size); });
}

Outcome ResizePath(Process& process, const char* path, off_t size) {
  const Outcome descriptor = OpenPath(process, AT_FDCWD, path, O_WRONLY);
  if (descriptor < 0) return descriptor;
  const Outcome outcome = ResizeTo(process, descriptor, size);
  process.descriptors.Close(descriptor);
  return outcome;
}

Outcome Reserve(Process& process, int descriptor, off_t size) {
  struct stat status{};
  const Outcome outcome = StatDescriptor(process, descriptor, &status);
  return outcome == 0 && status.st_size < size ? ResizeTo(process, descriptor, size) : outcome;
}

Outcome SyncDescriptor(Process& process, int descriptor) {
  return WithFile(process, descriptor, [](OpenFile& file) { return file.Sync(); });
}

// Replaces the six X at the end of `pattern`.
Outcome OpenUnique(Process& process, char* pattern, int flags) {
  constexpr std::string_view kPlaceholder = "XXXXXX";
  constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz";
  if (!std::string_view(pattern).ends_with(kPlaceholder)) return -EINVAL;
  Outcome outcome = -EEXIST;
  while (outcome == -EEXIST) {
    for (char& letter : std::span(pattern, std::strlen(pattern)).last(kPlaceholder.size()))
      letter = Node::Random().Pick(kLetters);
    outcome = OpenPath(process, AT_FDCWD, pattern, flags | O_RDWR | O_CREAT | O_EXCL);
  }
  return outcome;
}

int CopyEntry(OpenFolder* folder, dirent* entry, dirent** result) {
  const dirent* const next = folder->NextEntry();
  *result = next != nullptr ? &(*entry = *next) : nullptr;
  return 0;
}

OpenFolder* ListFolder(HostedCall& call, Outcome descriptor) {
  if (descriptor < 0) return call.Fail<OpenFolder*>(-descriptor, nullptr);
  auto* const folder = dynamic_cast<OpenFolder*>(call.entry.process.descriptors.Find(descriptor).get());
  if (folder == nullptr) return call.Fail(ENOTDIR, folder);
  folder->descriptor = descriptor;
  return folder;
}

// Without `result`, the caller is to free the copy.
char* CopyPath(HostedCall& call, const std::string& path, char* result, size_t room) {
  if (result != nullptr && path.size() >= room) return call.Fail<char*>(ERANGE, nullptr);
  if (result == nullptr) result = static_cast<char*>(call.entry.process.heap.Allocate(path.size() + 1));
  return result != nullptr ? std::strcpy(result, path.c_str()) : call.Fail(ENOMEM, result);
}

char* RealPath(HostedCall& call, const char* path, char* result) {
  Process& process = call.entry.process;
  if (const Outcome outcome = Exists(process, path); outcome < 0) return call.Fail<char*>(-outcome, nullptr);
  return CopyPath(call, Folder::Resolve(process.folder.path(), path), result, PATH_MAX);
}

}  // namespace

Outcome OpenPath(Process& process, int folder, const char* path, int flags) {
  return WithPath(process, folder, path, [&](const std::string& whole) {
    std::shared_ptr<OpenFile> file;
    const Outcome outcome = process.folder.Open(whole, flags, file);
    return outcome < 0 ? outcome : process.descriptors.Add(file);
  });
}

MANYWAYS_SYSTEM_HOOK_64(int, open, (const char* path, int flags, mode_t mode), (path, flags, mode),
                        OpenPath(process, AT_FDCWD, path, flags))
MANYWAYS_SYSTEM_HOOK(int, __open_2, (const char* path, int flags), (path, flags),
                     OpenPath(process, AT_FDCWD, path, flags))
MANYWAYS_SYSTEM_HOOK(int, __open64_2, (const char* path, int flags), (path, flags),
                     OpenPath(process, AT_FDCWD, path, flags))
MANYWAYS_SYSTEM_HOOK_64(int, openat, (int fd, const char* path, int flags, mode_t mode), (fd, path, flags, mode),
                        OpenPath(process, fd, path, flags))
MANYWAYS_SYSTEM_HOOK(int, __openat_2, (int fd, const char* path, int flags), (fd, path, flags),
                     OpenPath(process, fd, path, flags))
MANYWAYS_SYSTEM_HOOK(int, __openat64_2, (int fd, const char* path, int flags), (fd, path, flags),
                     OpenPath(process, fd, path, flags))
MANYWAYS_SYSTEM_HOOK_64(int, creat, (const char* path, mode_t mode), (path, mode),
                        OpenPath(process, AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC))

MANYWAYS_SYSTEM_HOOK(int, fsync, (int fd), (fd), SyncDescriptor(process, fd))
MANYWAYS_SYSTEM_HOOK(int, fdatasync, (int fd), (fd), SyncDescriptor(process, fd))
MANYWAYS_SYSTEM_HOOK_64(int, ftruncate, (int fd, off_t size), (fd, size), ResizeTo(process, fd, size))
MANYWAYS_SYSTEM_HOOK_64(int, truncate, (const char* path, off_t size), (path, size), ResizePath(process, path, size))
MANYWAYS_SYSTEM_HOOK_64(int, fallocate, (int fd, int mode, off_t offset, off_t size), (fd, mode, offset, size),
                        mode == 0 ? Reserve(process, fd, offset + size) : -EOPNOTSUPP)
MANYWAYS_HOOK(int, posix_fallocate, (int fd, off_t offset, off_t size), (fd, offset, size),
              -Reserve(process, fd, offset + size))
MANYWAYS_HOOK(int, posix_fallocate64, (int fd, off_t offset, off_t size), (fd, offset, size),
              -Reserve(process, fd, offset + size))
MANYWAYS_SYSTEM_HOOK_64(int, posix_fadvise, (int fd, off_t offset, off_t size, int advice), (fd, offset, size, advice),
                        0)

MANYWAYS_SYSTEM_HOOK_64(int, fstat, (int fd, struct stat* status), (fd, status), StatDescriptor(process, fd, status))
MANYWAYS_SYSTEM_HOOK_64(int, stat, (const char* path, struct stat* status), (path, status),
                        StatPath(process, AT_FDCWD, path, status))
MANYWAYS_SYSTEM_HOOK_64(int, lstat, (const char* path, struct stat* status), (path, status),
                        StatPath(process, AT_FDCWD, path, status))
MANYWAYS_SYSTEM_HOOK_64(int, fstatat, (int fd, const char* path, struct stat* status, int flags),
                        (fd, path, status, flags), StatPath(process, fd, path, status))
MANYWAYS_SYSTEM_HOOK(int, access, (const char* path, int mode), (path, mode), Exists(process, path))

MANYWAYS_SYSTEM_HOOK(int, mkdir, (const char* path, mode_t mode), (path, mode),
                     Apply(process, AT_FDCWD, path, &Folder::MakeFolder))
MANYWAYS_SYSTEM_HOOK(int, mkdirat, (int fd, const char* path, mode_t mode), (fd, path, mode),
                     Apply(process, fd, path, &Folder::MakeFolder))
MANYWAYS_SYSTEM_HOOK(int, rmdir, (const char* path), (path), Apply(process, AT_FDCWD, path, &Folder::RemoveFolder))
MANYWAYS_SYSTEM_HOOK(int, unlink, (const char* path), (path), Apply(process, AT_FDCWD, path, &Folder::Unlink))
MANYWAYS_SYSTEM_HOOK(int, unlinkat, (int fd, const char* path, int flags), (fd, path, flags),
                     Apply(process, fd, path, (flags & AT_REMOVEDIR) != 0 ? &Folder::RemoveFolder : &Folder::Unlink))
MANYWAYS_SYSTEM_HOOK(int, remove, (const char* path), (path), RemoveAny(process, path))
MANYWAYS_SYSTEM_HOOK(int, rename, (const char* from, const char* to), (from, to),
                     RenamePath(process, AT_FDCWD, from, AT_FDCWD, to))
MANYWAYS_SYSTEM_HOOK(int, renameat, (int from_fd, const char* from, int to_fd, const char* to),
                     (from_fd, from, to_fd, to), RenamePath(process, from_fd, from, to_fd, to))

MANYWAYS_HOOK(OpenFolder*, opendir, (const char* path), (path),
              ListFolder(call, OpenPath(process, AT_FDCWD, path, O_RDONLY | O_DIRECTORY)))
MANYWAYS_HOOK(OpenFolder*, fdopendir, (int fd), (fd), ListFolder(call, fd))
MANYWAYS_HOOK(dirent*, readdir, (OpenFolder * folder), (folder), folder->NextEntry())
MANYWAYS_HOOK(dirent*, readdir64, (OpenFolder * folder), (folder), folder->NextEntry())
MANYWAYS_HOOK(int, readdir_r, (OpenFolder * folder, dirent* entry, dirent** result), (folder, entry, result),
              CopyEntry(folder, entry, result))
MANYWAYS_HOOK(int, readdir64_r, (OpenFolder * folder, dirent* entry, dirent** result), (folder, entry, result),
              CopyEntry(folder, entry, result))
MANYWAYS_HOOK(long, telldir, (OpenFolder * folder), (folder), folder->Seek(0, SEEK_CUR))
MANYWAYS_HOOK(void, seekdir, (OpenFolder * folder, long position), (folder, position), folder->Seek(position, SEEK_SET))
MANYWAYS_HOOK(void, rewinddir, (OpenFolder * folder), (folder), folder->Seek(0, SEEK_SET))
MANYWAYS_HOOK(int, dirfd, (OpenFolder * folder), (folder), folder->descriptor)
MANYWAYS_SYSTEM_HOOK(int, closedir, (OpenFolder * folder), (folder), process.descriptors.Close(folder->descriptor))

MANYWAYS_HOOK(char*, getcwd, (char* result, size_t room), (result, room),
              CopyPath(call, process.folder.path(), result, room))
MANYWAYS_HOOK(char*, realpath, (const char* path, char* result), (path, result), RealPath(call, path, result))
MANYWAYS_HOOK(char*, __realpath_chk, (const char* path, char* result, size_t room), (path, result, room),
              RealPath(call, path, result))
MANYWAYS_HOOK(char*, __getcwd_chk, (char* result, size_t size, size_t room), (result, size, room),
              CopyPath(call, process.folder.path(), result, Within(room, size)))
MANYWAYS_SYSTEM_HOOK_64(int, mkstemp, (char* pattern), (pattern), OpenUnique(process, pattern, 0))
MANYWAYS_SYSTEM_HOOK_64(int, mkostemp, (char* pattern, int flags), (pattern, flags),
                        OpenUnique(process, pattern, flags))

// A node is alone with its files, so they need no permissions.
MANYWAYS_SYSTEM_HOOK(int, faccessat, (int fd, const char* path, int mode, int flags), (fd, path, mode, flags),
                     Exists(process, path, fd))
MANYWAYS_SYSTEM_HOOK(int, chmod, (const char* path, mode_t mode), (path, mode), Exists(process, path))
MANYWAYS_SYSTEM_HOOK(int, fchmod, (int fd, mode_t mode), (fd, mode), Exists(process, "", fd))
MANYWAYS_SYSTEM_HOOK(int, fchmodat, (int fd, const char* path, mode_t mode, int flags), (fd, path, mode, flags),
                     Exists(process, path, fd))
MANYWAYS_SYSTEM_HOOK(int, fchown, (int fd, uid_t user, gid_t group), (fd, user, group), Exists(process, "", fd))
MANYWAYS_HOOK(mode_t, umask, (mode_t mask), (mask), 022)

}  // namespace manyways::internal::foreign
