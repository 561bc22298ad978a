#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "formats/histories/event.h"
#include "formats/histories/recorded_history.h"

namespace manyways {

// Builds a history by matching each completion with its process's invocation.
class EventMatcher {
 public:
  // If `keyed` is true, each invocation must have a key, or else a value of the form [key value].
  EventMatcher(std::string_view file, bool keyed) : file_(file), keyed_(keyed) {}

  // Takes the next event. Throws InputError if it is not understood, or contradicts an earlier one.
  void Take(const HistoryEvent& event);
  // Adds a remark to the history, unless it has one with this text.
  void Remark(EventPlace place, std::string text);

  [[noreturn]] void Refuse(EventPlace place, std::string_view cause) const { RefuseAt(file_, place, cause); }
  RecordedHistory Finish() && { return std::move(history_); }

 private:
  struct Open {
    size_t operation;
    std::string function;
    std::string value;  // The invocation's whole :value.
    bool has_key_in_value;
  };

  void Invoke(const HistoryEvent& event);
  void Complete(const HistoryEvent& event);
  void RequireKey(const HistoryEvent& event, const HistoryValue& key, const RecordedOperation& operation) const;

  std::string_view file_;
  bool keyed_;
  std::map<std::string, Open> open_;  // The pending operation of each process.
  size_t events_ = 0;
  RecordedHistory history_;
};

}  // namespace manyways
