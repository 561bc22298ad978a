#pragma once

#include <link.h>

#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace manyways::internal::foreign {

// The program or one of its shared libraries, as the loader has mapped it.
class SharedObject {
 public:
  static std::vector<SharedObject> Loaded();
  static std::optional<SharedObject> Find(std::string_view name);

  bool is_program() const { return *info_.dlpi_name == '\0'; }
  // The name of its file, which is the one by which others need it.
  std::string_view name() const { return FileName(info_.dlpi_name); }
  uintptr_t base() const { return info_.dlpi_addr; }
  std::span<const char> code() const;
  // Those of the thread that called Loaded().
  std::span<char> thread_locals() const;

  std::vector<std::string_view> Needed() const;
  // The memory that stays writable once the object has been relocated.
  std::vector<std::span<char>> Writable() const;
  // The variables that it defines but shares with the program, which then has the copy that both use. For each, this
  // returns the address of that copy, and the bytes of the library's own.
  std::vector<std::pair<char*, std::string_view>> MovedVariables(bool thread_local_ones) const;
  std::vector<void*> Initializers() const;

 private:
  explicit SharedObject(const dl_phdr_info& info) : info_(info) {}

  static std::string_view FileName(std::string_view path) { return path.substr(path.rfind('/') + 1); }
  std::span<const Elf64_Phdr> segments() const { return {info_.dlpi_phdr, info_.dlpi_phnum}; }
  std::span<char> MemoryOf(const Elf64_Phdr& segment) const;
  // The values of the entries of the dynamic section that have this tag.
  std::vector<uint64_t> Values(int64_t tag) const;
  // Null if there is no such entry.
  template <typename T>
  T* Pointer(int64_t tag) const;
  template <typename T>
  std::span<T> Table(int64_t tag, int64_t size_tag) const;

  dl_phdr_info info_;
};

}  // namespace manyways::internal::foreign
