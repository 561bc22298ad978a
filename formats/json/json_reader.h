#pragma once

#include <cstddef>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <string_view>

namespace manyways {

// The base of a reader that takes a file's JSON piece by piece. It knows the current line, which the parser reports
// only with its own errors, and throws those errors as InputError.
class JsonReader : public nlohmann::json::json_sax_t {
 public:
  // `text` and `file` must outlive the reader.
  JsonReader(std::string_view text, std::string_view file) : text_(text), stream_(std::string(text)), file_(file) {}

  // Skips blanks, and returns whether anything follows them.
  bool HasMore() { return !(stream_ >> std::ws).eof(); }
  // Passes the pieces of the next top-level value to the overrides.
  void ReadValue();

  // Throws InputError with "file:line: cause".
  [[noreturn]] void Fail(std::string_view cause);
  // The same, for the line of the next character.
  [[noreturn]] void FailAtNext(std::string_view cause);

  bool binary(binary_t& /*value*/) final { return false; }
  bool parse_error(size_t position, const std::string& token, const nlohmann::json::exception& error) final;

 protected:
  // Returns the line of the last character that was read.
  size_t Line();

 private:
  std::string_view text_;
  std::istringstream stream_;
  std::string_view file_;
  size_t counted_ = 0;
  size_t line_ = 1;
};

}  // namespace manyways
