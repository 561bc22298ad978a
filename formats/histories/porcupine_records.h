#pragma once

#include <string_view>
#include <vector>

#include "formats/histories/event_matcher.h"
#include "formats/histories/history_options.h"
#include "formats/histories/record_fields.h"

namespace manyways {

// Gives a matcher the events of Porcupine's operations, which may come in any order. Go writes one as
// {"ClientId": 0, "Input": {"Op": 1, "Key": "x", "Value": "a"}, "Call": 10, "Output": {"Value": ""}, "Return": 20}.
class PorcupineRecords {
 public:
  PorcupineRecords(std::string_view file, const HistoryOptions& options, EventMatcher& matcher)
      : file_(file), options_(options), matcher_(matcher) {}

  static bool Recognises(const RecordFields& fields) { return fields.Has(":input") && !fields.Has(":process"); }

  // Throws InputError for an operation that it does not understand.
  void Take(RecordFields& fields, EventPlace place);
  // Passes the events on, in the order of their times.
  void Finish();

 private:
  struct TimedEvent {
    long double time;
    HistoryEvent event;
  };

  HistoryEvent InvocationOf(const HistoryValue& input, EventPlace place);

  std::string_view file_;
  const HistoryOptions& options_;
  EventMatcher& matcher_;
  std::vector<TimedEvent> events_;
};

}  // namespace manyways
