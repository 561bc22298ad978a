#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace manyways {

// Reads lines from the terminal, with editing, history and completion. A program may have one at a time.
class LineEditor {
 public:
  // Gives the words that may follow those of `line`.
  using Completer = std::function<std::vector<std::string>(std::string_view line)>;

  explicit LineEditor(Completer completer);
  LineEditor(const LineEditor&) = delete;
  LineEditor& operator=(const LineEditor&) = delete;
  ~LineEditor();

  // Nothing if the input has ended, or a signal has come.
  std::optional<std::string> Read(const std::string& prompt);

 private:
  static char* NextMatch(const char* front, int is_not_first);

  Completer completer_;
  std::vector<std::string> matches_;
};

}  // namespace manyways
