// Replaces `new` and `delete` in the simulators. A Protobuf message allocates each of its strings and nested messages,
// so a simulation of a typical protocol otherwise spends a fifth of its time in malloc(). General allocators such as
// mimalloc win back less of that, and make a large simulation larger.
//
// Small objects come from a fixed amount of static memory. Each thread keeps the blocks that it has freed in one list
// for each size, and never gives them back. The fixed amount bounds what that can waste. Larger objects, and small ones
// once all of that memory is taken, come from malloc().
//
// A program's own `new`, or a sanitizer's, takes precedence. The definitions here are weak, and the linker takes this
// file from its archive only if nothing has defined them before. So it must define nothing else that a program needs.

#include <unistd.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <string_view>

namespace manyways {
namespace {

constexpr size_t kUnit = __STDCPP_DEFAULT_NEW_ALIGNMENT__;
constexpr size_t kLargestSmall = 256;
// All blocks in a page have the same size.
constexpr size_t kPage = 4096;
constexpr size_t kPages = (size_t{16} << 20) / kPage;

struct FreeBlock {
  uintptr_t OwnMark() const { return reinterpret_cast<uintptr_t>(this) ^ 0x9e3779b97f4a7c15; }

  FreeBlock* next;
  uintptr_t mark;  // OwnMark() while the block is free.
};
static_assert(sizeof(FreeBlock) <= kUnit);

alignas(kPage) std::array<char, kPages * kPage> memory;
std::array<uint8_t, kPages> units_by_page;
constinit std::atomic<size_t> pages_taken = 0;
constinit thread_local std::array<FreeBlock*, kLargestSmall / kUnit + 1> free_lists_by_units{};

void Push(void* place, FreeBlock*& list) {
  auto* const block = static_cast<FreeBlock*>(place);
  *block = {list, block->OwnMark()};
  list = block;
}

[[gnu::noinline]] void* AllocateWithMalloc(size_t size) {
  for (;;) {
    if (void* const block = std::malloc(size > 0 ? size : 1)) return block;
    const std::new_handler make_room = std::get_new_handler();
    if (make_room == nullptr) throw std::bad_alloc();
    make_room();
  }
}

// Returns the first block of a fresh page, and puts the others into the free list.
[[gnu::noinline]] void* AllocateFromNewPage(size_t size, size_t units) {
  // This variable asks malloc() to fill its blocks, which is how --check_determinism exposes uninitialised fields.
  static const bool kIsBypassed = std::getenv("MALLOC_PERTURB_") != nullptr;
  // The count is read first, so that threads stop writing to it once all pages are taken.
  if (kIsBypassed || pages_taken.load(std::memory_order_relaxed) >= kPages) return AllocateWithMalloc(size);
  const size_t page = pages_taken.fetch_add(1, std::memory_order_relaxed);
  if (page >= kPages) return AllocateWithMalloc(size);
  units_by_page[page] = static_cast<uint8_t>(units);
  char* const first = &memory[page * kPage];
  for (size_t i = kPage / kUnit / units - 1; i > 0; --i) Push(first + i * units * kUnit, free_lists_by_units[units]);
  return first;
}

[[noreturn, gnu::noinline]] void AbortForSecondDelete() {
  constexpr std::string_view kMessage = "an object was deleted twice\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  std::abort();
}

void* Allocate(size_t size) {
  if (size == 0 || size > kLargestSmall) return AllocateWithMalloc(size);
  const size_t units = (size + kUnit - 1) / kUnit;
  FreeBlock* const block = free_lists_by_units[units];
  if (block == nullptr) return AllocateFromNewPage(size, units);
  free_lists_by_units[units] = block->next;
  block->mark = 0;
  return block;
}

void Free(void* block) {
  const uintptr_t offset = reinterpret_cast<uintptr_t>(block) - reinterpret_cast<uintptr_t>(memory.data());
  if (offset >= memory.size()) return std::free(block);
  if (const auto* const old = static_cast<const FreeBlock*>(block); old->mark == old->OwnMark()) AbortForSecondDelete();
  Push(block, free_lists_by_units[units_by_page[offset / kPage]]);
}

}  // namespace
}  // namespace manyways

// The C++ library's other forms, for arrays and with std::nothrow, call these. Those for over-aligned types do not.

[[gnu::weak]] void* operator new(size_t size) { return manyways::Allocate(size); }

[[gnu::weak]] void operator delete(void* block) noexcept { manyways::Free(block); }

// The size is ignored, since a program may have replaced only the form without it.
[[gnu::weak]] void operator delete(void* block, size_t /*size*/) noexcept { ::operator delete(block); }
