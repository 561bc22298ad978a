#pragma once

#include <string_view>

#include "formats/histories/event_matcher.h"

namespace manyways {

// Gives `matcher` the events of a log, which are lines such as "INFO jepsen.util - 3 :invoke :cas [1 2]". Other lines
// are skipped. Throws InputError for one that looks like a malformed event.
void ReadJepsenLog(std::string_view text, std::string_view file, EventMatcher& matcher);

}  // namespace manyways
