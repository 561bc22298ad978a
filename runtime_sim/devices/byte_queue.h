#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>

namespace manyways {

// A queue of a simulated stream's bytes. It remembers the count of the write that each byte came from, so that a trace
// can lead from bytes that arrive back to their write.
class ByteQueue {
 public:
  struct Run {
    std::string bytes;
    uint64_t count;
  };

  uint64_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  void Push(std::string_view bytes, uint64_t count) {
    size_ += bytes.size();
    runs_.push_back({std::string(bytes), count});
  }
  // Removes up to `most` bytes. The result has the count of the last of them.
  Run Pop(uint64_t most) {
    Run popped{};
    while (!runs_.empty() && popped.bytes.size() < most) {
      const std::string_view bytes = std::string_view(runs_.front().bytes).substr(offset_, most - popped.bytes.size());
      popped.bytes += bytes;
      popped.count = runs_.front().count;
      offset_ += bytes.size();
      if (offset_ < runs_.front().bytes.size()) break;
      runs_.pop_front();
      offset_ = 0;
    }
    size_ -= popped.bytes.size();
    return popped;
  }

 private:
  std::deque<Run> runs_;
  size_t offset_ = 0;  // Into the first run.
  uint64_t size_ = 0;
};

}  // namespace manyways
