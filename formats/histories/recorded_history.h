#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "api/linearizability/operation.pb.h"
#include "formats/histories/place.h"

namespace manyways {

// An operation as a file records it. Its key and values are in the form that HistoryValue::Canonical() returns.
struct RecordedOperation {
  static constexpr size_t kNever = SIZE_MAX;

  EventPlace place;  // Of its invocation.
  Invocation::Function function = Invocation::READ;
  std::string key = {};       // Empty in a history without keys.
  std::string value = {};     // What it writes or appends, or what a read found if its outcome is OK.
  std::string expected = {};  // What a compare-and-set expects.
  Completion::Outcome outcome = Completion::UNKNOWN;
  // The positions of its invocation and its completion among all events.
  size_t begin = 0;
  size_t end = kNever;
};

// Tells the user how something was taken that has more than one reading.
struct HistoryRemark {
  EventPlace place;
  std::string text;
};

struct RecordedHistory {
  std::vector<RecordedOperation> operations;  // In the order of their invocations.
  std::string initial = "nil";                // The value of each key before the first operation.
  std::vector<HistoryRemark> remarks;
};

}  // namespace manyways
