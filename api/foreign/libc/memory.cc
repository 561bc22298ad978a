// malloc() and its family, `new`, and anonymous mappings.

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <new>

#include "api/foreign/internal/libraries.h"
#include "api/foreign/libc/hook.h"

namespace manyways::internal::foreign {
namespace {

// Returns memory from the node's heap if `caller` is to have that, and otherwise what `otherwise` returns.
template <typename Otherwise>
void* Allocate(const void* caller, size_t size, size_t alignment, Otherwise otherwise) {
  if (!IsHosted()) return otherwise();
  if (!current_entry->uses_heap || !Libraries::Get().MayUseNodesHeap(caller)) return Outside(), otherwise();
  void* const block = CurrentProcess().heap.Allocate(size, std::bit_ceil(std::min(alignment, Heap::kMostBytes)));
  if (block == nullptr) errno = ENOMEM;
  return block;
}

void* OrBadAlloc(void* block) { return block != nullptr ? block : throw std::bad_alloc(); }

void RefuseBlock(const char* name, const void* caller) {
  Emulate<void>(name, caller, [](HostedCall& /*call*/, Process& /*process*/) {
    throw Unsupported{"but that memory is not allocated: it has been freed already, or the heap is corrupt"};
  });
}

// The runtime, or a test, may free a block of a node that has crashed since.
void FreeOfANode(void* block, const void* caller) {
  Heap* const heap = Heap::Of(block);
  if ((heap == nullptr || !heap->Free(block)) && IsHosted()) RefuseBlock("free", caller);
}

size_t SizeOfANodes(void* block, const char* name, const void* caller) {
  const Heap* const heap = Heap::Of(block);
  const std::optional<size_t> size = heap != nullptr ? heap->SizeOf(block) : std::nullopt;
  if (!size && IsHosted()) RefuseBlock(name, caller);
  return size.value_or(0);
}

void* MapAnonymous(HostedCall& call, size_t size, int flags) {
  if ((flags & MAP_ANONYMOUS) == 0) throw Unsupported{"but a file cannot be mapped"};
  if ((flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) != 0)
    throw Unsupported{"but memory cannot be mapped at a fixed address"};
  const size_t page = getpagesize();
  void* const pages = size > 0 ? call.entry.process.heap.AllocateZeros(((size - 1) | (page - 1)) + 1, page) : nullptr;
  return pages != nullptr ? pages : call.Fail(size > 0 ? ENOMEM : EINVAL, MAP_FAILED);
}

// A part of a mapping stays until the node crashes.
Outcome Unmap(Heap& heap, void* pages, size_t size) {
  if (heap.SizeOf(pages).value_or(SIZE_MAX) < size + getpagesize()) heap.Free(pages);
  return 0;
}

Outcome Advise(const Heap& heap, void* pages, size_t size, int advice) {
  if (advice == MADV_DONTNEED && heap.Contains(pages)) std::memset(pages, 0, size);
  return 0;
}

}  // namespace

MANYWAYS_DEFINE_HOOK(void*, malloc, (size_t size)) {
  return Allocate(__builtin_return_address(0), size, 1, [&] { return real.get()(size); });
}

// These are `new` and `new[]`. The C++ library's would call malloc(), which could then not tell who is asking.
MANYWAYS_DEFINE_HOOK(void*, _Znwm, (size_t size)) {
  return OrBadAlloc(Allocate(__builtin_return_address(0), size, 1, [&] { return real.get()(size); }));
}

MANYWAYS_DEFINE_HOOK(void*, _Znam, (size_t size)) {
  return OrBadAlloc(Allocate(__builtin_return_address(0), size, 1, [&] { return real.get()(size); }));
}

MANYWAYS_DEFINE_HOOK(void*, calloc, (size_t count, size_t size)) {
  size_t bytes = 0;
  if (!IsHosted() || !current_entry->uses_heap || __builtin_mul_overflow(count, size, &bytes) ||
      !Libraries::Get().MayUseNodesHeap(__builtin_return_address(0))) {
    return Outside(), real.get()(count, size);
  }
  void* const block = CurrentProcess().heap.AllocateZeros(bytes);
  if (block == nullptr) errno = ENOMEM;
  return block;
}

MANYWAYS_DEFINE_HOOK(void*, aligned_alloc, (size_t alignment, size_t size)) {
  return Allocate(__builtin_return_address(0), size, alignment, [&] { return real.get()(alignment, size); });
}

MANYWAYS_DEFINE_HOOK(void*, memalign, (size_t alignment, size_t size)) {
  return Allocate(__builtin_return_address(0), size, alignment, [&] { return real.get()(alignment, size); });
}

MANYWAYS_DEFINE_HOOK(void*, valloc, (size_t size)) {
  return Allocate(__builtin_return_address(0), size, getpagesize(), [&] { return real.get()(size); });
}

MANYWAYS_DEFINE_HOOK(int, posix_memalign, (void** result, size_t alignment, size_t size)) {
  if (!std::has_single_bit(alignment) || alignment < sizeof(void*)) return EINVAL;
  void* const block = Allocate(__builtin_return_address(0), size, alignment, [&] {
    void* own = nullptr;
    return real.get()(&own, alignment, size) == 0 ? own : nullptr;
  });
  if (block != nullptr) *result = block;
  return block != nullptr ? 0 : ENOMEM;
}

MANYWAYS_DEFINE_HOOK(void, free, (void* block)) {
  if (Heap::IsOfANode(block)) return FreeOfANode(block, __builtin_return_address(0));
  if (block != nullptr) Outside(), real.get()(block);
}

// The block always moves, so that a pointer which is kept to the old one goes wrong in every run.
MANYWAYS_DEFINE_HOOK(void*, realloc, (void* block, size_t size)) {
  const void* const caller = __builtin_return_address(0);
  if (block != nullptr && !Heap::IsOfANode(block)) return Outside(), real.get()(block, size);
  const auto allocate = [&] { return Allocate(caller, size, 1, [&] { return real.get()(nullptr, size); }); };
  if (block == nullptr) return allocate();
  const size_t kept = std::min(size, SizeOfANodes(block, "realloc", caller));
  void* const moved = size > 0 ? allocate() : nullptr;
  if (moved != nullptr) std::memcpy(moved, block, kept);
  if (moved != nullptr || size == 0) FreeOfANode(block, caller);
  return moved;
}

// dlsym() frees the error of an earlier call, so it must not be called from within dlerror() or from within itself.
[[gnu::constructor(101)]] static void FindRealAllocator() {
  hook_of_calloc::real.get();
  hook_of_free::real.get();
  hook_of_realloc::real.get();
}

MANYWAYS_DEFINE_HOOK(size_t, malloc_usable_size, (void* block)) {
  return Heap::IsOfANode(block) ? SizeOfANodes(block, "malloc_usable_size", __builtin_return_address(0))
                                : real.get()(block);
}

MANYWAYS_HOOK(void*, mmap, (void* hint, size_t size, int protection, int flags, int descriptor, off_t offset),
              (hint, size, protection, flags, descriptor, offset), MapAnonymous(call, size, flags))
MANYWAYS_HOOK(void*, mmap64, (void* hint, size_t size, int protection, int flags, int descriptor, off_t offset),
              (hint, size, protection, flags, descriptor, offset), MapAnonymous(call, size, flags))
MANYWAYS_SYSTEM_HOOK(int, munmap, (void* pages, size_t size), (pages, size), Unmap(process.heap, pages, size))
MANYWAYS_SYSTEM_HOOK(int, madvise, (void* pages, size_t size, int advice), (pages, size, advice),
                     Advise(process.heap, pages, size, advice))
// The heap's pages can always be read and written.
MANYWAYS_SYSTEM_HOOK(int, mprotect, (void* pages, size_t size, int access), (pages, size, access),
                     (access & PROT_EXEC) == 0 ? 0 : throw Unsupported{"but memory cannot be made executable"})
MANYWAYS_SYSTEM_HOOK(int, mlock, (const void* pages, size_t size), (pages, size), 0)
MANYWAYS_SYSTEM_HOOK(int, munlock, (const void* pages, size_t size), (pages, size), 0)

}  // namespace manyways::internal::foreign
