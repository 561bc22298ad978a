#pragma once

#include <cstddef>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <string_view>

#include "base/text/input_file.h"

namespace manyways {

// The base of a reader that takes a file's JSON piece by piece. It knows the current line, which the parser reports
// only with its own errors, and throws those errors as InputError.
class JsonReader : public nlohmann::json::json_sax_t, public InputFile {
 public:
  // `text` must outlive the reader.
  JsonReader(std::string_view text, std::string_view file) : InputFile(file), text_(text), stream_(std::string(text)) {}

  // Skips blanks, and returns whether anything follows them.
  bool HasMore() { return !(stream_ >> std::ws).eof(); }
  // Passes the pieces of the next top-level value to the overrides.
  void ReadValue() { nlohmann::json::sax_parse(stream_, this, nlohmann::json::input_format_t::json, /*strict=*/false); }

  bool binary(binary_t& /*value*/) final { return false; }
  bool parse_error(size_t position, const std::string& token, const nlohmann::json::exception& error) final;

 protected:
  // Returns the line of the last character that was read, or of the one that is `ahead` of it.
  size_t Line(size_t ahead = 0);

 private:
  std::string_view text_;
  std::istringstream stream_;
  size_t counted_ = 0;
  size_t line_ = 1;
};

}  // namespace manyways
