#include "api/foreign/internal/shared_object.h"

#include <dlfcn.h>

#include <algorithm>

namespace manyways::internal::foreign {

std::vector<SharedObject> SharedObject::Loaded() {
  std::vector<SharedObject> objects;
  const auto add = [](dl_phdr_info* info, size_t /*size*/, void* found) {
    static_cast<std::vector<SharedObject>*>(found)->push_back(SharedObject(*info));
    return 0;
  };
  dl_iterate_phdr(add, &objects);
  return objects;
}

std::optional<SharedObject> SharedObject::Find(std::string_view name) {
  const std::vector<SharedObject> objects = Loaded();
  const auto found = std::ranges::find(objects, name, &SharedObject::name);
  return found != objects.end() ? std::optional(*found) : std::nullopt;
}

std::span<char> SharedObject::MemoryOf(const Elf64_Phdr& segment) const {
  return {reinterpret_cast<char*>(info_.dlpi_addr + segment.p_vaddr), segment.p_memsz};
}

std::vector<uint64_t> SharedObject::Values(int64_t tag) const {
  std::vector<uint64_t> values;
  const auto dynamic = std::ranges::find(segments(), uint32_t{PT_DYNAMIC}, &Elf64_Phdr::p_type);
  if (dynamic == segments().end()) return values;
  for (const auto* entry = reinterpret_cast<Elf64_Dyn*>(MemoryOf(*dynamic).data()); entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == tag) values.push_back(entry->d_un.d_val);
  }
  return values;
}

// The loader relocates some of these entries and leaves others as offsets.
template <typename T>
T* SharedObject::Pointer(int64_t tag) const {
  const std::vector<uint64_t> values = Values(tag);
  if (values.empty()) return nullptr;
  return reinterpret_cast<T*>(values[0] < info_.dlpi_addr ? info_.dlpi_addr + values[0] : values[0]);
}

template <typename T>
std::span<T> SharedObject::Table(int64_t tag, int64_t size_tag) const {
  T* const first = Pointer<T>(tag);
  return {first, first != nullptr ? Values(size_tag).at(0) / sizeof(T) : 0};
}

std::span<const char> SharedObject::code() const {
  const auto is_code = [](const Elf64_Phdr& segment) {
    return segment.p_type == PT_LOAD && (segment.p_flags & PF_X) != 0;
  };
  const auto segment = std::ranges::find_if(segments(), is_code);
  return segment != segments().end() ? MemoryOf(*segment) : std::span<char>();
}

std::span<char> SharedObject::thread_locals() const {
  const auto segment = std::ranges::find(segments(), uint32_t{PT_TLS}, &Elf64_Phdr::p_type);
  return {static_cast<char*>(info_.dlpi_tls_data), segment != segments().end() ? segment->p_memsz : 0};
}

std::vector<std::string_view> SharedObject::Needed() const {
  std::vector<std::string_view> names;
  for (const uint64_t offset : Values(DT_NEEDED)) names.push_back(FileName(Pointer<char>(DT_STRTAB) + offset));
  return names;
}

std::vector<std::span<char>> SharedObject::Writable() const {
  const auto sealed = std::ranges::find(segments(), uint32_t{PT_GNU_RELRO}, &Elf64_Phdr::p_type);
  std::vector<std::span<char>> ranges;
  for (const Elf64_Phdr& segment : segments()) {
    if (segment.p_type != PT_LOAD || (segment.p_flags & PF_W) == 0) continue;
    const bool begins_sealed = sealed != segments().end() && sealed->p_vaddr == segment.p_vaddr;
    ranges.push_back(MemoryOf(segment).subspan(begins_sealed ? std::min(sealed->p_memsz, segment.p_memsz) : 0));
  }
  return ranges;
}

// A library reaches each variable that can be moved through a relocation that names it.
std::vector<std::pair<char*, std::string_view>> SharedObject::MovedVariables(bool thread_local_ones) const {
  const std::vector<std::span<char>> writable = thread_local_ones ? std::vector{thread_locals()} : Writable();
  const uintptr_t origin = thread_local_ones ? reinterpret_cast<uintptr_t>(info_.dlpi_tls_data) : base();
  const auto* const symbols = Pointer<Elf64_Sym>(DT_SYMTAB);
  const auto* const names = Pointer<char>(DT_STRTAB);
  std::vector<std::pair<char*, std::string_view>> moved;
  for (const Elf64_Rela& relocation : Table<Elf64_Rela>(DT_RELA, DT_RELASZ)) {
    const Elf64_Sym& symbol = symbols[ELF64_R_SYM(relocation.r_info)];
    if (ELF64_ST_TYPE(symbol.st_info) != (thread_local_ones ? STT_TLS : STT_OBJECT) || symbol.st_shndx == SHN_UNDEF)
      continue;
    char* const own = reinterpret_cast<char*>(origin + symbol.st_value);
    const auto has_it = [&](std::span<char> range) { return own >= range.data() && own < range.data() + range.size(); };
    if (std::ranges::none_of(writable, has_it)) continue;
    auto* const used = static_cast<char*>(dlsym(RTLD_DEFAULT, names + symbol.st_name));
    if (used != nullptr && used != own) moved.emplace_back(used, std::string_view(own, symbol.st_size));
  }
  return moved;
}

std::vector<void*> SharedObject::Initializers() const {
  const std::span<void*> table = Table<void*>(DT_INIT_ARRAY, DT_INIT_ARRAYSZ);
  std::vector<void*> functions(table.begin(), table.end());
  if (void* const first = Pointer<void>(DT_INIT)) functions.insert(functions.begin(), first);
  return functions;
}

}  // namespace manyways::internal::foreign
