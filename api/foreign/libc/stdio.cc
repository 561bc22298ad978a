// Buffered streams. The C library's own would make system calls that no hook sees, so a node's streams are custom ones
// on top of its descriptors. It has its own in place of stdout and stderr too.

#include <unistd.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "api/foreign/libc/files.h"
#include "api/foreign/libc/hook.h"
#include "api/foreign/libc/transfer.h"

namespace manyways::internal::foreign {

// Takes a stream off the C library's list of all streams, which must not lead onto a heap that a crash can free.
void ForgetStream(std::FILE* stream) asm("_IO_un_link");

namespace {

int DescriptorOf(void* cookie) { return static_cast<int>(reinterpret_cast<intptr_t>(cookie)); }

// These run as hosted code, and so reach the hooks.
constexpr cookie_io_functions_t kStreamFunctions = {
    .read = [](void* cookie, char* buffer, size_t size) { return read(DescriptorOf(cookie), buffer, size); },
    .write = [](void* cookie, const char* bytes,
                size_t size) { return std::max<ssize_t>(write(DescriptorOf(cookie), bytes, size), 0); },
    .seek = [](void* cookie, off64_t* offset,
               int whence) { return (*offset = lseek(DescriptorOf(cookie), *offset, whence)) < 0 ? -1 : 0; },
    .close =
        [](void* cookie) {
          CurrentProcess().libc.streams.erase(DescriptorOf(cookie));
          return close(DescriptorOf(cookie));
        },
};

std::FILE* MakeStream(int descriptor, const char* mode) {
  if (descriptor < 0 || fcntl(descriptor, F_GETFL) < 0) return nullptr;
  std::FILE* const stream = fopencookie(reinterpret_cast<void*>(descriptor), mode, kStreamFunctions);
  if (stream == nullptr) return nullptr;
  stream->_fileno = descriptor;
  LibcState& libc = CurrentProcess().libc;
  const Outside outside;
  return libc.streams[descriptor] = stream;
}

std::FILE* Unlisted(std::FILE* stream) {
  if (stream != nullptr && IsHosted()) ForgetStream(stream);
  return stream;
}

int FlagsOf(std::string_view mode) {
  const auto has = [&](char letter) { return mode.find(letter) != std::string_view::npos; };
  const int access = has('+') ? O_RDWR : mode.starts_with('r') ? O_RDONLY : O_WRONLY;
  const int creation = mode.starts_with('w') ? O_CREAT | O_TRUNC : mode.starts_with('a') ? O_CREAT | O_APPEND : 0;
  return access | creation | (has('x') ? O_EXCL : 0);
}

std::FILE* OpenStream(const char* path, const char* mode, const void* caller) {
  const int descriptor = Emulate<int>("fopen", caller, [&](HostedCall& call, Process& process) {
    return call.Return(OpenPath(process, AT_FDCWD, path, FlagsOf(mode)));
  });
  if (descriptor >= 0 && std::string_view(mode).starts_with('a')) lseek(descriptor, 0, SEEK_END);
  return MakeStream(descriptor, mode);
}

// Returns the stream that the caller is to get for `stream`.
std::FILE* Own(std::FILE* stream) {
  if (!IsHosted() || (stream != stdout && stream != stderr)) return stream;
  const int descriptor = stream == stdout ? STDOUT_FILENO : STDERR_FILENO;
  const auto& streams = CurrentProcess().libc.streams;
  if (const auto found = streams.find(descriptor); found != streams.end()) return found->second;
  std::FILE* const own = MakeStream(descriptor, "w");
  std::setvbuf(own, nullptr, _IONBF, 0);
  return own;
}

}  // namespace

MANYWAYS_DEFINE_HOOK(std::FILE*, fopen, (const char* path, const char* mode)) {
  return IsHosted() ? OpenStream(path, mode, __builtin_return_address(0)) : real.get()(path, mode);
}
MANYWAYS_DEFINE_HOOK(std::FILE*, fopen64, (const char* path, const char* mode)) {
  return IsHosted() ? OpenStream(path, mode, __builtin_return_address(0)) : real.get()(path, mode);
}
MANYWAYS_DEFINE_HOOK(std::FILE*, fdopen, (int descriptor, const char* mode)) {
  return IsHosted() ? MakeStream(descriptor, mode) : real.get()(descriptor, mode);
}

MANYWAYS_DEFINE_HOOK(std::FILE*, fopencookie, (void* cookie, const char* mode, cookie_io_functions_t functions)) {
  return Unlisted(real.get()(cookie, mode, functions));
}
MANYWAYS_DEFINE_HOOK(std::FILE*, fmemopen, (void* bytes, size_t size, const char* mode)) {
  return Unlisted(real.get()(bytes, size, mode));
}

MANYWAYS_DEFINE_HOOK(int, fflush, (std::FILE * stream)) {
  if (stream != nullptr || !IsHosted()) return real.get()(Own(stream));
  int result = 0;
  for (const auto& [descriptor, own] : CurrentProcess().libc.streams) result |= real.get()(own);
  return result;
}

// A hook that only exchanges the stream.
// NOLINTBEGIN(bugprone-macro-parentheses): `arguments` brings its own.
#define MANYWAYS_STREAM_HOOK(Result, name, parameters, arguments) \
  MANYWAYS_DEFINE_HOOK(Result, name, parameters) { return real.get() arguments; }
// NOLINTEND(bugprone-macro-parentheses)

MANYWAYS_STREAM_HOOK(int, fclose, (std::FILE * stream), (Own(stream)))
MANYWAYS_STREAM_HOOK(int, setvbuf, (std::FILE * stream, char* buffer, int mode, size_t size),
                     (Own(stream), buffer, mode, size))
MANYWAYS_STREAM_HOOK(void, setbuf, (std::FILE * stream, char* buffer), (Own(stream), buffer))
MANYWAYS_STREAM_HOOK(void, setlinebuf, (std::FILE * stream), (Own(stream)))
MANYWAYS_STREAM_HOOK(int, fputc, (int byte, std::FILE* stream), (byte, Own(stream)))
MANYWAYS_STREAM_HOOK(int, putc, (int byte, std::FILE* stream), (byte, Own(stream)))
MANYWAYS_STREAM_HOOK(int, fputc_unlocked, (int byte, std::FILE* stream), (byte, Own(stream)))
MANYWAYS_STREAM_HOOK(int, putc_unlocked, (int byte, std::FILE* stream), (byte, Own(stream)))
MANYWAYS_STREAM_HOOK(int, __overflow, (std::FILE * stream, int byte), (Own(stream), byte))
MANYWAYS_STREAM_HOOK(int, fflush_unlocked, (std::FILE * stream), (Own(stream)))
MANYWAYS_STREAM_HOOK(int, fputs, (const char* text, std::FILE* stream), (text, Own(stream)))
MANYWAYS_STREAM_HOOK(int, fputs_unlocked, (const char* text, std::FILE* stream), (text, Own(stream)))
MANYWAYS_STREAM_HOOK(size_t, fwrite, (const void* items, size_t size, size_t count, std::FILE* stream),
                     (items, size, count, Own(stream)))
MANYWAYS_STREAM_HOOK(size_t, fwrite_unlocked, (const void* items, size_t size, size_t count, std::FILE* stream),
                     (items, size, count, Own(stream)))
MANYWAYS_STREAM_HOOK(int, vfprintf, (std::FILE * stream, const char* format, va_list values),
                     (Own(stream), format, values))
MANYWAYS_STREAM_HOOK(int, __vfprintf_chk, (std::FILE * stream, int level, const char* format, va_list values),
                     (Own(stream), level, format, values))

// The rest call those hooks by their own names, since the compiler would turn some of the usual ones back into these.

MANYWAYS_DEFINE_HOOK(int, vdprintf, (int descriptor, const char* format, va_list values)) {
  if (!IsHosted()) return real.get()(descriptor, format, values);
  char* text = nullptr;
  const int size = vasprintf(&text, format, values);
  if (size < 0) return size;
  const ssize_t written = write(descriptor, text, size);
  std::free(text);
  return static_cast<int>(written);
}

MANYWAYS_DEFINE_HOOK(void, vsyslog, (int priority, const char* format, va_list values)) {
  if (!IsHosted()) return real.get()(priority, format, values);
  hook_of_vfprintf::Hook(stderr, format, values);
  if (!std::string_view(format).ends_with('\n')) hook_of_fputc::Hook('\n', stderr);
}
MANYWAYS_HOOK(void, openlog, (const char* name, int options, int facility), (name, options, facility), 0)
MANYWAYS_HOOK(void, closelog, (), (), 0)

// A hook for a variadic function whose last named parameter is `format`. It calls the hook of `function` instead.
#define MANYWAYS_PRINTF_HOOK(Result, name, parameters, function, target) \
  MANYWAYS_DEFINE_HOOK(Result, name, parameters) {                       \
    struct Values {                                                      \
      ~Values() { va_end(list); }                                        \
      va_list list;                                                      \
    } values;                                                            \
    va_start(values.list, format);                                       \
    return hook_of_##function::Hook(target, format, values.list);        \
  }

MANYWAYS_PRINTF_HOOK(int, printf, (const char* format, ...), vfprintf, stdout)
MANYWAYS_PRINTF_HOOK(int, __printf_chk, (int /*level*/, const char* format, ...), vfprintf, stdout)
MANYWAYS_PRINTF_HOOK(int, fprintf, (std::FILE * stream, const char* format, ...), vfprintf, stream)
MANYWAYS_PRINTF_HOOK(int, __fprintf_chk, (std::FILE * stream, int /*level*/, const char* format, ...), vfprintf, stream)
MANYWAYS_PRINTF_HOOK(int, dprintf, (int descriptor, const char* format, ...), vdprintf, descriptor)
MANYWAYS_PRINTF_HOOK(int, __dprintf_chk, (int descriptor, int /*level*/, const char* format, ...), vdprintf, descriptor)
MANYWAYS_PRINTF_HOOK(void, syslog, (int priority, const char* format, ...), vsyslog, priority)
MANYWAYS_PRINTF_HOOK(void, __syslog_chk, (int priority, int /*level*/, const char* format, ...), vsyslog, priority)

MANYWAYS_DEFINE_HOOK(int, __vdprintf_chk, (int descriptor, int /*level*/, const char* format, va_list values)) {
  return hook_of_vdprintf::Hook(descriptor, format, values);
}
MANYWAYS_DEFINE_HOOK(void, __vsyslog_chk, (int priority, int /*level*/, const char* format, va_list values)) {
  hook_of_vsyslog::Hook(priority, format, values);
}
MANYWAYS_DEFINE_HOOK(int, vprintf, (const char* format, va_list values)) {
  return hook_of_vfprintf::Hook(stdout, format, values);
}
MANYWAYS_DEFINE_HOOK(int, __vprintf_chk, (int /*level*/, const char* format, va_list values)) {
  return hook_of_vfprintf::Hook(stdout, format, values);
}
MANYWAYS_DEFINE_HOOK(int, putchar, (int byte)) { return hook_of_fputc::Hook(byte, stdout); }
MANYWAYS_DEFINE_HOOK(int, puts, (const char* text)) { return hook_of_printf::Hook("%s\n", text); }
MANYWAYS_DEFINE_HOOK(void, perror, (const char* text)) {
  const bool has_text = text != nullptr && *text != '\0';
  hook_of_fprintf::Hook(stderr, "%s%s%m\n", has_text ? text : "", has_text ? ": " : "");
}

}  // namespace manyways::internal::foreign
