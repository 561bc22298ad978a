#pragma once

#include <map>
#include <string>
#include <vector>

#include "formats/histories/event_matcher.h"
#include "formats/histories/history_options.h"
#include "formats/histories/record_fields.h"

namespace manyways {

// Gives a matcher the events that Jepsen writes as maps, or as vectors of the form [process type f value]. It skips
// those of the nemesis, and throws InputError for a record that it does not understand.
class JepsenRecords {
 public:
  JepsenRecords(const HistoryOptions& options, EventMatcher& matcher) : options_(options), matcher_(matcher) {}

  void TakeMap(RecordFields& fields, EventPlace place);
  void TakeVector(const std::vector<HistoryValue>& items, EventPlace place);

 private:
  const HistoryOptions& options_;
  EventMatcher& matcher_;
  std::map<std::string, long double> latest_;  // The last :index and the last :time.
};

}  // namespace manyways
