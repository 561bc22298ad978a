#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "api/internal/payload.h"
#include "api/time.h"

namespace manyways {

// Holds what nodes tell the world until it can be put in order. Nodes may run in any order within a window, but
// observers and the log see one history.
class Journal {
 public:
  // kLost: the member's process is gone, whether the node was up or not. kGap: see Observer::OnGap().
  enum class Kind : uint8_t { kStart, kCrash, kFact, kLog, kLost, kGap };

  struct Entry {
    Time time;
    uint32_t member;
    Kind kind;
    internal::Payload payload;  // A fact, or a log line with its Severity for a type.
  };

  bool empty() const { return bytes_.empty(); }

  void Add(Time time, uint32_t member, Kind kind, uint32_t type = 0, std::string_view bytes = {});

  // Another journal's bytes() can be appended, also in another process of the same binary.
  std::string_view bytes() const { return bytes_; }
  void Append(std::string_view bytes) { bytes_ += bytes; }
  void Clear() { bytes_.clear(); }
  // Takes out the entries before `time`.
  Journal TakeBefore(Time time);

  // The entries by time, then member, then the order in which they came. They are valid until the journal changes.
  const std::vector<Entry>& Sorted();

 private:
  std::string bytes_;
  std::vector<Entry> sorted_;
};

}  // namespace manyways
