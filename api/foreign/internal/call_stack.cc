#include "api/foreign/internal/call_stack.h"

#include <cxxabi.h>
#include <elfutils/libdwfl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>
#include <unwind.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <span>
#include <vector>

#include "api/foreign/internal/shared_object.h"

namespace manyways::internal::foreign {
namespace {

constexpr size_t kMostNamedFrames = 6;

// Demangles the name, and drops its parameters and any suffix of a copy that the optimiser has made.
std::string PlainName(std::string name) {
  name = name.substr(0, name.find_first_of(".@"));
  if (!name.starts_with("_Z")) return name;
  const std::unique_ptr<char, decltype(&std::free)> demangled(
      abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr), &std::free);
  if (demangled != nullptr) name = demangled.get();
  constexpr std::string_view kUnnamed = "(anonymous namespace)::";
  for (size_t at = 0; (at = name.find(kUnnamed)) != std::string::npos;) name.erase(at, kUnnamed.size());
  return name.substr(0, name.find('('));
}

// Reads the symbol tables of the files that this process has mapped.
class Symbols {
 public:
  Symbols() : session_(dwfl_begin(&kCallbacks), &dwfl_end) {
    dwfl_linux_proc_report(session_.get(), getpid());
    dwfl_report_end(session_.get(), nullptr, nullptr);
  }

  // Empty if the function has no symbol.
  std::string FunctionAt(uintptr_t address) const {
    GElf_Off offset = 0;
    GElf_Sym symbol{};
    Dwfl_Module* const module = dwfl_addrmodule(session_.get(), address);
    const char* const name = dwfl_module_addrinfo(module, address, &offset, &symbol, nullptr, nullptr, nullptr);
    return name != nullptr && offset < symbol.st_size ? PlainName(name) : "";
  }

 private:
  // The usual search for separate debugging information may ask a server, and would make the text differ between hosts.
  static int FindNoDebugInfo(Dwfl_Module*, void**, const char*, Dwarf_Addr, const char*, const char*, GElf_Word,
                             char**) {
    return -1;
  }
  static constexpr Dwfl_Callbacks kCallbacks = {dwfl_linux_proc_find_elf, FindNoDebugInfo, nullptr, nullptr};

  std::unique_ptr<Dwfl, decltype(&dwfl_end)> session_;
};

}  // namespace

CallStack::CallStack(const void* innermost, const void* outermost) {
  auto take = [&](_Unwind_Context* frame) {
    int is_interrupted = 0;
    const uintptr_t next = _Unwind_GetIPInfo(frame, &is_interrupted);
    if (size_ == 0 && next != reinterpret_cast<uintptr_t>(innermost)) return _URC_NO_REASON;
    // This is the stack pointer of the frame. A signal's own stack, which lies anywhere, has been skipped by now.
    if (_Unwind_GetCFA(frame) > reinterpret_cast<uintptr_t>(outermost)) return _URC_END_OF_STACK;
    instructions_[size_++] = is_interrupted != 0 ? next : next - 1;
    return size_ < instructions_.size() ? _URC_NO_REASON : _URC_END_OF_STACK;
  };
  _Unwind_Backtrace(
      [](_Unwind_Context* frame, void* function) { return (*static_cast<decltype(take)*>(function))(frame); }, &take);
}

std::string CallStack::Describe() const {
  const Symbols symbols;
  const std::vector<SharedObject> objects = SharedObject::Loaded();
  std::vector<std::string> frames;
  bool is_within_libc = true;
  for (const uintptr_t address : std::span(instructions_).first(size_)) {
    const auto object = std::ranges::find_if(objects, [&](const SharedObject& candidate) {
      return address - reinterpret_cast<uintptr_t>(candidate.code().data()) < candidate.code().size();
    });
    const std::string function = symbols.FunctionAt(address);
    if (object == objects.end() || function.find("manyways::internal::") != std::string::npos) continue;
    // Of the C library's frames, only the one that the foreign code has called says anything to its author.
    is_within_libc = is_within_libc && object->name().starts_with("libc.");
    if (is_within_libc) frames.clear();
    if (object->is_program()) {
      if (!function.empty()) frames.push_back(function);
    } else {
      frames.push_back(function.empty() ? fmt::format("{}+{:#x}", object->name(), address - object->base())
                                        : fmt::format("{} ({})", function, object->name()));
    }
    if (frames.size() == kMostNamedFrames) break;
  }
  return frames.empty() ? "in the role's own code" : fmt::format("in {}", fmt::join(frames, ", called from "));
}

}  // namespace manyways::internal::foreign
