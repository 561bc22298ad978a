#include "formats/json/json_reader.h"

#include <fmt/format.h>

#include "base/errors.h"
#include "base/text/printable.h"

namespace manyways {

void JsonReader::ReadValue() {
  nlohmann::json::sax_parse(stream_, this, nlohmann::json::input_format_t::json, /*strict=*/false);
}

void JsonReader::Fail(std::string_view cause) {
  throw InputError(fmt::format("{}:{}: {}", Printable(file_), Line(), cause));
}

void JsonReader::FailAtNext(std::string_view cause) {
  stream_.ignore();
  Fail(cause);
}

bool JsonReader::parse_error(size_t /*position*/, const std::string& token, const nlohmann::json::exception& error) {
  if (token.ends_with('/')) Fail("JSON has no comments; remove this one");
  // The library's message has its code and position before the cause, and a quotation of any length after it.
  std::string_view cause = error.what();
  const size_t dash = cause.find(" - ");
  cause = dash == std::string_view::npos ? "a number is too large" : cause.substr(dash + 3);
  Fail(Printable(cause.substr(0, cause.find(';'))) + "; mend the JSON here or just before");
}

size_t JsonReader::Line() {
  const size_t read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
  for (; counted_ + 1 < read; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
  return line_;
}

}  // namespace manyways
