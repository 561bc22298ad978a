#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <new>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

namespace manyways {
namespace {

// Blocks of all small sizes and some larger ones, each filled with a byte of its own.
class Blocks {
 public:
  explicit Blocks(size_t count) {
    for (size_t i = 0; i < count; ++i) blocks_.push_back(std::memset(::operator new(SizeOf(i)), ByteOf(i), SizeOf(i)));
  }

  void CheckAndDelete() {
    for (size_t i = 0; i < blocks_.size(); ++i) {
      ASSERT_EQ(reinterpret_cast<uintptr_t>(blocks_[i]) % alignof(std::max_align_t), 0);
      ASSERT_EQ(std::string_view(static_cast<char*>(blocks_[i]), SizeOf(i)), std::string(SizeOf(i), ByteOf(i)));
      ::operator delete(blocks_[i]);
    }
  }

 private:
  static size_t SizeOf(size_t index) { return index % 301; }
  static char ByteOf(size_t index) { return static_cast<char>(index); }

  std::vector<void*> blocks_;
};

TEST(SmallObjectsTest, BlocksAreAlignedAndDoNotOverlap) {
  for (int round = 0; round < 3; ++round) Blocks(10'000).CheckAndDelete();
}

TEST(SmallObjectsTest, AnyThreadMayDeleteABlock) {
  std::vector<Blocks> batches(4, Blocks(0));
  for (int round = 0; round < 5; ++round) {
    std::vector<std::jthread> threads;
    threads.reserve(batches.size());
    for (Blocks& batch : batches) {
      threads.emplace_back([&batch] {
        batch.CheckAndDelete();
        batch = Blocks(1000);
      });
    }
  }
  for (Blocks& batch : batches) batch.CheckAndDelete();
}

// This runs in a process of its own, because the memory stays with the thread and the sizes that have taken it.
TEST(SmallObjectsDeathTest, ObjectsMayTakeMoreThanTheStaticMemory) {
  EXPECT_EXIT((Blocks(400'000).CheckAndDelete(), _exit(HasFailure() ? 1 : 0)), testing::ExitedWithCode(0), "");
}

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)  // A sanitizer has its own `new`.

TEST(SmallObjectsTest, BlocksHaveNoHeaders) {
  std::vector<char*> blocks(1000);
  for (char*& block : blocks) block = static_cast<char*>(::operator new(16));
  std::ranges::sort(blocks);
  EXPECT_NE(std::ranges::adjacent_find(blocks, [](char* a, char* b) { return a + 16 == b; }), blocks.end());
  for (char* const block : blocks) ::operator delete(block);
}

TEST(SmallObjectsTest, ABlockIsReusedForAnySizeThatRoundsToItsOwn) {
  void* const block = ::operator new(33);
  const volatile auto address = reinterpret_cast<uintptr_t>(block);
  ::operator delete(block);
  void* const next = ::operator new(48);
  EXPECT_EQ(reinterpret_cast<uintptr_t>(next), uintptr_t{address});
  ::operator delete(next);
}

TEST(SmallObjectsTest, WithoutMemoryItAsksTheHandlerAndThenThrows) {
  static int calls = 0;
  std::set_new_handler([] {
    if (++calls == 2) std::set_new_handler(nullptr);
  });
  const volatile size_t too_much = SIZE_MAX - 3;
  EXPECT_THROW(::operator delete(::operator new(too_much)), std::bad_alloc);
  EXPECT_EQ(calls, 2);
}

TEST(SmallObjectsDeathTest, DeletingTwiceAborts) {
  const auto delete_twice = [] {
    void* const volatile first = ::operator new(40);
    void* const volatile second = ::operator new(40);
    ::operator delete(first);
    ::operator delete(second);
    ::operator delete(first);  // NOLINT(clang-analyzer-cplusplus.NewDelete)
  };
  EXPECT_DEATH(delete_twice(), "an object was deleted twice");
}

#endif

}  // namespace
}  // namespace manyways
