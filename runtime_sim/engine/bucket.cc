#include "runtime_sim/engine/bucket.h"

#include <algorithm>
#include <utility>

namespace manyways {
namespace {

constexpr uint32_t kSmallestChunk = 256;
constexpr uint32_t kLargestChunk = 4096;
static_assert(Event::kMostBytes + Pool::kLine <= kLargestChunk);

}  // namespace

void Bucket::AddChunk(size_t event_bytes, Pool& pool) {
  uint32_t capacity = kSmallestChunk;
  if (newest_ != nullptr) {
    newest_->used = newest_->capacity - room_;
    capacity = std::min(newest_->capacity * 8, kLargestChunk);
  }
  while (capacity < sizeof(Chunk) + event_bytes) capacity *= 2;
  newest_ = new (pool.Allocate(capacity)) Chunk{.older = newest_, .capacity = capacity, .used = 0};
  cursor_ = reinterpret_cast<char*>(newest_ + 1);
  room_ = capacity - sizeof(Chunk);
}

void Bucket::Release(Pool& pool) {
  for (Chunk* chunk = std::exchange(*this, {}).newest_; chunk != nullptr;) {
    const Chunk header = *chunk;
    pool.Free(chunk, header.capacity);
    chunk = header.older;
  }
}

}  // namespace manyways
