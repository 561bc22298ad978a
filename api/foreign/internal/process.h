#pragma once

#include <cstdint>
#include <cstdio>
#include <exception>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "api/foreign/internal/call_stack.h"
#include "api/foreign/internal/descriptors.h"
#include "api/foreign/internal/folder.h"
#include "api/foreign/internal/globals.h"
#include "api/foreign/internal/heap.h"
#include "api/foreign/internal/mode.h"
#include "api/foreign/internal/tcp.h"
#include "api/foreign/internal/udp.h"
#include "api/internal/callback.h"
#include "api/random.h"

namespace manyways::internal::foreign {

// What the C library would keep for a process, besides its heap and its descriptors.
struct LibcState {
  std::optional<RandomStream> seeded_random;  // Set by srand() and its like.
  std::map<std::string, std::string> environment;
  std::vector<const void*> thread_values;  // By their pthread_key_t.
  std::map<int, std::FILE*> streams;       // By their descriptors.
  char* strtok_rest = nullptr;
  uint32_t waits = 0;  // How often the running handler has read a clock or polled in vain.
};

// All that one life of a node is to its foreign code, and the way into that code.
class Process {
 public:
  explicit Process(std::string_view folder_path);

  // Runs `action` as hosted code, and throws what it throws. If the code is stopped, this and every later call throw
  // the cause. Unless `uses_heap`, it allocates from the process's heap.
  void Run(Callback& action, bool uses_heap = true);
  // Runs destructors as hosted code, unless that code has been stopped and may have left its objects in any state.
  void CleanUp(Callback action) noexcept;
  bool has_failed() const { return failure_ != nullptr; }

  // These abandon the hosted code of `entry`, whose frames may be C's and so cannot be left by an exception. Call them
  // outside that code.

  // `what` continues the sentence "foreign code ...". The frame that returns to `innermost` is the first to be named.
  [[noreturn]] void Stop(Entry& entry, std::string what, const void* innermost);
  [[noreturn]] void Stop(Entry& entry, std::exception_ptr cause);

  // The C library's functions use these directly.
  Heap heap;
  LibcState libc;
  Folder folder;
  UdpPorts udp;
  TcpPorts tcp;
  Descriptors descriptors;

 private:
  void Enter(Entry& entry, Callback& action);

  Globals globals_;
  std::string offence_;
  CallStack offenders_;
  std::exception_ptr failure_;
};

}  // namespace manyways::internal::foreign
