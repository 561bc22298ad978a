#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace manyways::internal::foreign {

// The heap of one life of a node. Its addresses follow from the member, the life and the calls so far, and are the same
// in every process: ENet, for one, seeds its random numbers with an address. Its contents are repeatable too. New
// memory and freed memory are filled with patterns, so that code which reads either goes wrong in every run.
class Heap {
 public:
  static constexpr size_t kMostBytes = size_t{1} << 30;
  static constexpr uint32_t kMostMembers = 32'768;
  static constexpr size_t kUsualAlignment = 16;

  // `key` moves the heap within the member's range, as a system does with each new process. Throws std::runtime_error
  // if the member has no range.
  Heap(uint32_t member, uint64_t key);
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  ~Heap();

  // Returns whether `address` lies where a node's heap is or has been, and so is not the C library's to free.
  static bool IsOfANode(const void* address);
  // Returns the heap that has `address`, or null if its node has crashed. Requires IsOfANode().
  static Heap* Of(const void* address);
  bool Contains(const void* address) const { return address >= begin_ && address < top_; }

  // Returns null if the heap is full. `alignment` is a power of two.
  void* Allocate(size_t size, size_t alignment = kUsualAlignment);
  void* AllocateZeros(size_t size, size_t alignment = kUsualAlignment);
  // Both fail unless Allocate() has returned `address`, and it has not been freed since.
  std::optional<size_t> SizeOf(const void* address) const;
  bool Free(void* address);

  size_t allocated_bytes() const { return allocated_bytes_; }

 private:
  struct Header;

  Header* HeaderOf(const void* address) const;
  Header* Carve(size_t size_class);

  uint32_t range_;
  char* begin_;
  char* top_;     // The end of the blocks.
  char* mapped_;  // The end of the pages.
  size_t allocated_bytes_ = 0;
  std::array<Header*, 104> free_lists_{};  // By size class.
};

}  // namespace manyways::internal::foreign
