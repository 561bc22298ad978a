#include "api/foreign/internal/libraries.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>

#include "api/foreign/internal/shared_object.h"

namespace manyways::internal::foreign {
namespace {

// How the names of libraries begin. These two allocate for their callers.
constexpr std::array<std::string_view, 2> kStandardLibraries = {"libc.so", "libstdc++.so"};
// Some runtime uses these itself, so they keep one set of variables in all runtimes.
constexpr auto kLibrariesOfTheProcess = std::to_array<std::string_view>({
    "ld-linux",     "libabsl",     "libasan.",    "libatomic.", "libbz2.",    "libc.",      "libdl.",    "libdw.",
    "libelf.",      "libfmt.",     "libgcc_s.",   "libgflags.", "libglog.",   "liblzma.",   "libm.",     "libmvec.",
    "libprotobuf.", "libpthread.", "libpugixml.", "librt.",     "libsodium.", "libstdc++.", "libubsan.", "libunwind.",
    "libuv.",       "libxxhash.",  "libz.",       "libzstd.",   "libcsv.",    "libicu",
});

bool IsAmong(std::string_view name, std::span<const std::string_view> beginnings) {
  return std::ranges::any_of(beginnings, [&](std::string_view beginning) { return name.starts_with(beginning); });
}

bool Covers(std::span<const char> range, const void* address) {
  return reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(range.data()) < range.size();
}

// The thread-local variables of a program, and of the libraries that it starts with, are equally far apart in all
// threads.
uintptr_t ThreadAnchor() {
  static constinit thread_local char anchor = 0;
  return reinterpret_cast<uintptr_t>(&anchor);
}

}  // namespace

char* Libraries::ThreadLocals::address() const { return reinterpret_cast<char*>(ThreadAnchor() + offset); }

// malloc() asks, so this can have no guard. The first call is before main(), on the only thread.
Libraries& Libraries::Get() {
  static constinit Libraries* libraries = nullptr;
  if (libraries == nullptr) libraries = new Libraries;
  return *libraries;
}

Libraries::Libraries() {
  for (const SharedObject& object : SharedObject::Loaded()) {
    if (object.is_program() || IsAmong(object.name(), kStandardLibraries)) heap_users_.push_back(object.code());
  }
}

void Libraries::AddVariables(char* begin, char* end) { AddVariables(begin, std::string_view(begin, end)); }

void Libraries::AddVariables(char* address, std::string_view pristine) {
  if (!pristine.empty() && !HasVariableAt(address)) variables_.push_back({address, std::string(pristine)});
}

void Libraries::AddThreadLocals(char* begin, char* end) { AddThreadLocals(begin, std::string_view(begin, end)); }

void Libraries::AddThreadLocals(char* address, std::string_view pristine) {
  const auto offset = static_cast<ptrdiff_t>(reinterpret_cast<uintptr_t>(address) - ThreadAnchor());
  if (!pristine.empty() && !HasVariableAt(address)) thread_locals_.push_back({offset, std::string(pristine)});
}

void Libraries::AddInitializers(const Initializer* begin, const Initializer* end) {
  initializers_.insert(initializers_.end(), begin, end);
}

void Libraries::AddShared(std::string_view name) {
  if (IsAmong(name, kLibrariesOfTheProcess) || std::ranges::count(shared_, name) > 0) return;
  // The linker leaves out a library of which nothing is used.
  if (const std::optional<SharedObject> library = SharedObject::Find(name)) Add(*library);
}

void Libraries::Add(const SharedObject& library) {
  shared_.emplace_back(library.name());
  for (const std::string_view needed : library.Needed()) AddShared(needed);
  heap_users_.push_back(library.code());
  for (const std::span<char> range : library.Writable()) AddVariables(range.data(), range.data() + range.size());
  for (const auto& [address, original] : library.MovedVariables(false)) AddVariables(address, original);
  for (const auto& [address, original] : library.MovedVariables(true)) AddThreadLocals(address, original);
  const std::span<char> locals = library.thread_locals();
  AddThreadLocals(locals.data(), locals.data() + locals.size());
  for (void* const function : library.Initializers()) initializers_.push_back(reinterpret_cast<Initializer>(function));
}

void Libraries::RequireExclusiveUse() const {
  const auto is_hosted = [&](std::string_view name) { return std::ranges::count(shared_, name) > 0; };
  for (const SharedObject& user : SharedObject::Loaded()) {
    if (user.is_program() || is_hosted(user.name())) continue;
    for (const std::string_view needed : user.Needed()) {
      if (!is_hosted(needed)) continue;
      throw std::runtime_error(std::string(needed) + " cannot be hosted, because " + std::string(user.name()) +
                               " uses it too; host that one as well, or link the first statically");
    }
  }
}

bool Libraries::HasVariableAt(const void* address) const {
  const auto is_global = [&](const Variables& some) { return Covers({some.address, some.pristine.size()}, address); };
  const auto is_local = [&](const ThreadLocals& some) {
    return Covers({some.address(), some.pristine.size()}, address);
  };
  return std::ranges::any_of(variables_, is_global) || std::ranges::any_of(thread_locals_, is_local);
}

bool Libraries::MayUseNodesHeap(const void* address) const {
  return std::ranges::any_of(heap_users_, [&](std::span<const char> code) { return Covers(code, address); });
}

}  // namespace manyways::internal::foreign
