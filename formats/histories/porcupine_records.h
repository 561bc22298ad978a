#pragma once

#include <optional>
#include <vector>

#include "formats/histories/event_matcher.h"

namespace manyways {

// Gives a matcher the events of Porcupine's operations, which may come in any order. Go writes one as
// {"ClientId": 0, "Input": {"Op": 1, "Key": "x", "Value": "a"}, "Call": 10, "Output": {"Value": ""}, "Return": 20}.
class PorcupineRecords {
 public:
  PorcupineRecords(const HistoryOptions& options, EventMatcher& matcher) : options_(options), matcher_(matcher) {}

  // Returns whether the record is one of Porcupine's. Throws InputError if that differs from the previous record.
  bool Recognises(const RecordFields& fields, EventPlace place);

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

  const HistoryOptions& options_;
  EventMatcher& matcher_;
  std::vector<TimedEvent> events_;
  std::optional<bool> recognised_previous_;
};

}  // namespace manyways
