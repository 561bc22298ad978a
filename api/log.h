#pragma once

#include <cstdint>
#include <ostream>
#include <source_location>

#include "api/time.h"

namespace manyways {

// Debug lines appear with --v=1.
enum class Severity : uint8_t { kDebug, kInfo, kWarning, kError };

// One line of the log, written when the statement ends. The runtime adds the time and the node.
class LogLine {
 public:
  LogLine(const LogLine&) = delete;
  LogLine& operator=(const LogLine&) = delete;
  ~LogLine();

  template <typename T>
  LogLine& operator<<(const T& value) {
    if (text_ != nullptr) *text_ << value;
    return *this;
  }
  template <typename Count, typename Unit>
  LogLine& operator<<(std::chrono::duration<Count, Unit> duration) {
    return WriteSeconds(std::chrono::duration_cast<Duration>(duration));
  }
  LogLine& operator<<(Time time) { return WriteSeconds(time.time_since_epoch()); }

 private:
  friend class Environment;

  LogLine(Severity severity, std::source_location place);
  LogLine& WriteSeconds(Duration duration);

  Severity severity_;
  std::source_location place_;
  // Owned, and null if the line is filtered out.
  std::ostream* text_ = nullptr;
};

}  // namespace manyways
