#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "api/internal/payload.h"
#include "api/time.h"

namespace manyways {

// Buffers the starts, crashes, facts and log lines of nodes until they can be sorted. Nodes may run in any order within
// a window, but observers and the log always see the same history.
class Journal {
 public:
  // kLost: the member's process is gone, whether the node was up or not. kGap: see Observer::OnGap().
  // kSample: see SampleCoder.
  enum class Kind : uint8_t { kStart, kCrash, kFact, kLog, kLost, kGap, kSample };

  struct Entry {
    Time time;
    uint32_t member;
    Kind kind;
    internal::Payload payload;  // A fact, or a log line whose `type` is its Severity.
  };

  bool empty() const { return bytes_.empty(); }

  void Add(Time time, uint32_t member, Kind kind, uint32_t type = 0, std::string_view bytes = {});

  // Another journal's bytes() can be appended, also in another process of the same binary.
  std::string_view bytes() const { return bytes_; }
  void Append(std::string_view bytes) { bytes_ += bytes; }
  void Clear() {
    // The starts of millions of nodes at one instant must not keep their memory for the rest of the run.
    if (bytes_.capacity() > (1 << 20) + 1024 * bytes_.size()) {
      std::string().swap(bytes_);
      std::vector<Entry>().swap(sorted_);
    }
    bytes_.clear();
  }
  // Removes and returns the entries before `time`.
  Journal TakeBefore(Time time);

  // Returns the entries sorted by time, then member, then order of arrival. They are valid until the journal changes.
  const std::vector<Entry>& Sorted();

 private:
  std::string bytes_;
  std::vector<Entry> sorted_;
};

}  // namespace manyways
