#include "formats/json/json_reader.h"

namespace manyways {

bool JsonReader::parse_error(size_t /*position*/, const std::string& token, const nlohmann::json::exception& error) {
  if (token.ends_with('/')) Fail(Line(), "JSON has no comments; remove this one");
  // The library's message has its code and position before the cause, and a quotation of any length after it.
  std::string_view cause = error.what();
  const size_t dash = cause.find(" - ");
  cause = dash == std::string_view::npos ? "a number is too large" : cause.substr(dash + 3);
  Fail(Line(), "{}; mend the JSON here or just before", Printable(cause.substr(0, cause.find(';'))));
}

size_t JsonReader::Line(size_t ahead) {
  const size_t read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
  for (; counted_ + 1 < read + ahead; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
  return line_;
}

}  // namespace manyways
