#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace manyways {

// Where an event is in a history's file. JSON often has a whole history on one line, so a line does not suffice.
struct EventPlace {
  // Returns "7", or "7 (event 3)" for any but the first event of a line.
  std::string Text() const;

  size_t line = 0;
  size_t number_in_line = 1;
};

// Throws InputError with the message "file:place: cause".
[[noreturn]] void RefuseAt(std::string_view file, EventPlace place, std::string_view cause);

}  // namespace manyways
