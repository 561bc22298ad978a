#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "base/text/input_file.h"
#include "formats/histories/history_file.h"
#include "formats/histories/value.h"

namespace manyways {

// An invocation or a completion, in Jepsen's terms. Every format is translated to these.
struct HistoryEvent {
  EventPlace place;
  std::string process;
  std::string type;      // Such as ":invoke".
  std::string function;  // Such as ":read".
  std::optional<HistoryValue> value = std::nullopt;
  std::optional<HistoryValue> key = std::nullopt;
};

bool IsEventType(std::string_view name);
std::optional<Invocation::Function> FunctionNamed(std::string_view name);

// Builds a history by matching each completion with its process's invocation.
class EventMatcher : public InputFile {
 public:
  // If `keyed` is true, each invocation must have a key, or else a value of the form [key value].
  EventMatcher(std::string_view file, bool keyed) : InputFile(file), keyed_(keyed) {}

  // Takes the next event. Throws InputError if it is not understood, or contradicts an earlier one.
  void Take(const HistoryEvent& event);
  // Adds a remark to the history, unless it has one with this text.
  void Remark(EventPlace place, std::string text);
  // Makes a remark if `number`, an event's :index or :time, is less than the previous one of that `name`.
  void CheckOrder(EventPlace place, const std::string& name, long double number);

  [[noreturn]] void Refuse(EventPlace place, std::string_view cause) const { Fail(place.Text(), "{}", cause); }
  RecordedHistory TakeHistory() { return std::move(history_); }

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

  bool keyed_;
  std::map<std::string, Open> open_;           // The pending operation of each process.
  std::map<std::string, long double> latest_;  // The last :index and the last :time.
  size_t events_ = 0;
  RecordedHistory history_;
};

}  // namespace manyways
