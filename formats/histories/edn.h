#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "formats/histories/value.h"

namespace manyways {

// Parses values in Clojure's Extensible Data Notation (EDN). Lists are read as vectors, since Clojure takes them for
// equal. Errors are thrown as InputError, with the file and the line.
class EdnReader {
 public:
  EdnReader(std::string_view text, std::string_view file, size_t line = 1) : rest_(text), file_(file), line_(line) {}

  // Skips white space and comments, and returns the next character without consuming it. Returns zero at the end.
  char Peek();
  void SkipCharacter() { rest_.remove_prefix(1); }
  HistoryValue Read();
  // Passes each remaining value to `take`, with the line on which it begins. If `enclosed` is true, the values are
  // those of one vector or list, which must end the text.
  void ReadEach(bool enclosed, const std::function<void(const HistoryValue& value, size_t line)>& take);

  std::string_view rest() const { return rest_; }
  [[noreturn]] void Refuse(std::string_view cause) const;

 private:
  HistoryValue Read(size_t depth);
  HistoryValue ReadItems(HistoryValue::Kind kind, char closer, size_t depth);
  HistoryValue ReadString();
  void ReadEscape(std::string& text);
  std::string_view TakeToken();
  [[noreturn]] void RefuseUnclosed(char opener, size_t its_line) const;

  std::string_view rest_;
  std::string_view file_;
  size_t line_;
  size_t parts_ = 0;
};

}  // namespace manyways
