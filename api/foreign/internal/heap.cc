#include "api/foreign/internal/heap.h"

#include <sys/mman.h>

#include <atomic>
#include <bit>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "api/foreign/internal/mode.h"

namespace manyways::internal::foreign {
namespace {

// Linux puts nothing here by itself, and neither does AddressSanitizer. Each member has one range of kMostBytes.
constexpr uintptr_t kFirstRange = 0x3000'0000'0000;
// If two simulations in a process have the same member, the second takes a range so many further on.
constexpr uint32_t kDetour = 4096;
constexpr uint32_t kRanges = Heap::kMostMembers + kDetour;

constexpr size_t kChunk = 64 << 10;  // A multiple of every page size.
constexpr size_t kStartingPoints = 256;
// Filling a larger block would make all its pages resident. It holds zeros instead.
constexpr size_t kLargestFilled = 128 << 10;
constexpr int kNewByte = 0xA5;
constexpr int kFreedByte = 0xDD;

constinit std::array<std::atomic<Heap*>, kRanges> heaps{};
constinit std::array<std::atomic<bool>, kRanges> was_used{};

uintptr_t RangeOf(const void* address) {
  return (reinterpret_cast<uintptr_t>(address) - kFirstRange) / Heap::kMostBytes;
}

char* RoundUp(char* address, size_t unit) { return address + (-reinterpret_cast<uintptr_t>(address) & (unit - 1)); }

// The classes go up to 128 bytes in steps of 16, and then in four steps to each doubling.
size_t SizeClassOf(size_t size) {
  if (size <= 128) return size == 0 ? 0 : (size - 1) / 16;
  const size_t shift = std::bit_width(size - 1) - 3;
  return 4 * (shift - 4) + ((size - 1) >> shift);
}

size_t CapacityOf(size_t size_class) {
  return size_class < 8 ? 16 * (size_class + 1) : (size_class % 4 + 5) << (size_class / 4 + 3);
}

void ReturnToSystem(char* bytes, size_t size) {
  char* const first = RoundUp(bytes, kChunk);
  char* const last = RoundUp(bytes + size + 1, kChunk) - kChunk;
  std::memset(bytes, 0, first - bytes);
  std::memset(last, 0, bytes + size - last);
  const Outside outside;
  madvise(first, last - first, MADV_DONTNEED);
}

}  // namespace

// It precedes each address that is handed out. An aligned address has one of its own, inside a larger block.
struct Heap::Header {
  enum class State : uint32_t { kUsed = 0x5553'4544, kAligned = 0x414c'4947, kFree = 0x4652'4545 };

  char* bytes() { return reinterpret_cast<char*>(this + 1); }

  State state;
  uint32_t size;  // As it was asked for.
  Header* link;   // The next free block, or the block around an aligned address.
};

Heap::Heap(uint32_t member, uint64_t key) : range_(member) {
  if (member >= kMostMembers) throw std::runtime_error("only the first 32,768 members can host foreign code");
  for (Heap* none = nullptr; !heaps[range_].compare_exchange_strong(none, this); none = nullptr) {
    range_ += kDetour;
    if (range_ >= kRanges) throw std::runtime_error("too many simulations in this process host foreign code at once");
  }
  was_used[range_] = true;
  begin_ = top_ = mapped_ = reinterpret_cast<char*>(kFirstRange + range_ * kMostBytes + key % kStartingPoints * kChunk);
}

Heap::~Heap() {
  if (mapped_ != begin_) munmap(begin_, mapped_ - begin_);
  heaps[range_] = nullptr;
}

bool Heap::IsOfANode(const void* address) { return RangeOf(address) < kRanges && was_used[RangeOf(address)]; }

Heap* Heap::Of(const void* address) { return heaps[RangeOf(address)]; }

Heap::Header* Heap::Carve(size_t size_class) {
  char* const end = top_ + sizeof(Header) + CapacityOf(size_class);
  if (end > mapped_) {
    const size_t more = RoundUp(end, kChunk) - mapped_;
    constexpr int kFlags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE;
    const Outside outside;
    if (RangeOf(end - 1) != range_ || mmap(mapped_, more, PROT_READ | PROT_WRITE, kFlags, -1, 0) != mapped_)
      return nullptr;
    mapped_ += more;
  }
  return reinterpret_cast<Header*>(std::exchange(top_, end));
}

void* Heap::Allocate(size_t size, size_t alignment) {
  if (size > kMostBytes || alignment > kMostBytes - size) return nullptr;
  if (alignment > kUsualAlignment) {
    auto* const block = static_cast<char*>(Allocate(size + alignment));
    if (block == nullptr) return nullptr;
    char* const aligned = RoundUp(block + sizeof(Header), alignment);
    reinterpret_cast<Header*>(aligned)[-1] = {Header::State::kAligned, static_cast<uint32_t>(size), HeaderOf(block)};
    return aligned;
  }
  const size_t size_class = SizeClassOf(size);
  Header*& first_free = free_lists_[size_class];
  Header* const header = first_free != nullptr ? std::exchange(first_free, first_free->link) : Carve(size_class);
  if (header == nullptr) return nullptr;
  *header = {Header::State::kUsed, static_cast<uint32_t>(size), nullptr};
  if (size <= kLargestFilled) std::memset(header->bytes(), kNewByte, size);
  allocated_bytes_ += size;
  return header->bytes();
}

void* Heap::AllocateZeros(size_t size, size_t alignment) {
  void* const block = Allocate(size, alignment);
  if (block != nullptr && size <= kLargestFilled) std::memset(block, 0, size);
  return block;
}

Heap::Header* Heap::HeaderOf(const void* address) const {
  Header* const header = static_cast<Header*>(const_cast<void*>(address)) - 1;
  if (!Contains(header) || reinterpret_cast<uintptr_t>(address) % kUsualAlignment != 0) return nullptr;
  return header->state == Header::State::kUsed || header->state == Header::State::kAligned ? header : nullptr;
}

std::optional<size_t> Heap::SizeOf(const void* address) const {
  const Header* const header = HeaderOf(address);
  return header != nullptr ? std::optional<size_t>(header->size) : std::nullopt;
}

bool Heap::Free(void* address) {
  Header* const header = HeaderOf(address);
  if (header == nullptr) return false;
  if (std::exchange(header->state, Header::State::kFree) == Header::State::kAligned) return Free(header->link->bytes());
  allocated_bytes_ -= header->size;
  if (header->size <= kLargestFilled) {
    std::memset(header->bytes(), kFreedByte, header->size);
  } else {
    ReturnToSystem(header->bytes(), header->size);
  }
  header->link = std::exchange(free_lists_[SizeClassOf(header->size)], header);
  return true;
}

}  // namespace manyways::internal::foreign
