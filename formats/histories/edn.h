#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "base/text/input_file.h"
#include "formats/histories/value.h"

namespace manyways {

// Parses values in Clojure's Extensible Data Notation (EDN). Lists are read as vectors, since Clojure takes them for
// equal. Errors are thrown as InputError, with the file and the line.
class EdnReader {
 public:
  // Both `text` and `file` must outlive the reader.
  EdnReader(std::string_view text, const InputFile& file, size_t line = 1) : rest_(text), file_(file), line_(line) {}

  // Skips white space and comments, and returns the next character without consuming it. Returns zero at the end.
  char Peek();
  void SkipCharacter() { rest_.remove_prefix(1); }
  // Reads the next value, which lies within `depth` others.
  HistoryValue Read(size_t depth = 0);
  // Passes each remaining value to `take`, with the line on which it begins. If `enclosed` is true, the values are
  // those of one vector or list, which must end the text.
  void ReadEach(bool enclosed, const HistoryValueVisitor& take);

  std::string_view rest() const { return rest_; }
  size_t line() const { return line_; }

 private:
  HistoryValue ReadItems(HistoryValue::Kind kind, size_t depth);
  // Consumes the bracket that comes next and the one that closes it, and calls `read_item` for each value between them.
  void ReadBracketed(const std::function<void()>& read_item);
  HistoryValue ReadString();

  std::string_view rest_;
  const InputFile& file_;
  size_t line_;
  size_t parts_ = 0;
};

}  // namespace manyways
