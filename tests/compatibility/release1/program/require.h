#pragma once

#include <source_location>
#include <stdexcept>
#include <string>

namespace archive {

// In a node, a failure ends the run.
inline void Require(bool holds, std::source_location place = std::source_location::current()) {
  if (holds) return;
  throw std::logic_error(std::string(place.file_name()) + ":" + std::to_string(place.line()) + ": does not hold");
}

template <typename Error, typename Action>
bool Throws(Action action) {
  try {
    action();
  } catch (const Error&) {
    return true;
  }
  return false;
}

}  // namespace archive
