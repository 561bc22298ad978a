#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "api/linearizability/operation.pb.h"

namespace manyways {

// Where an event is in a history's file. JSON often has a whole history on one line, so a line does not suffice.
struct EventPlace {
  // Returns "7", or "7 (event 3)" for any but the first event of a line.
  std::string Text() const {
    return std::to_string(line) + (number_in_line == 1 ? "" : " (event " + std::to_string(number_in_line) + ")");
  }

  size_t line = 0;
  size_t number_in_line = 1;
};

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

// What a history's file does not say itself. Fields are named as by HistoryValue::AsName().
struct HistoryOptions {
  // Whether each operation has a key: in `key_field`, or else in a value of the form [key value].
  bool keyed = false;
  std::string key_field = ":key";
  std::vector<std::string> ignored_fields = {};
  // The value before the first operation, in the file's notation. A bare word is a string.
  std::string initial = "nil";
};

// Reads a history: a Jepsen log, or records in EDN or JSON, either one after another or in a vector. The records are
// Jepsen's events or Porcupine's operations. Throws InputError if the text is malformed, has an operation or a field
// that is not understood, or has no operation.
RecordedHistory ReadHistory(std::string_view text, std::string_view file, const HistoryOptions& options);

}  // namespace manyways
