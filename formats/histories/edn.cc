#include "formats/histories/edn.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "base/text/ascii.h"
#include "formats/histories/place.h"

namespace manyways {
namespace {

// Gives the numbers that Clojure takes for equal one spelling: 1, +1 and 1N; 1.0, 1.00 and 1e0; 1.5M and 1.50M.
std::string CanonicalAtom(std::string_view token) {
  std::string_view digits = token.substr(token.starts_with('+') || token.starts_with('-') ? 1 : 0);
  if (digits.empty() || !IsDigit(digits.front())) return std::string(token);
  const bool negative = token.starts_with('-');
  const std::string_view suffix = digits.ends_with('M') ? "M" : "";
  if (digits.ends_with('N') || digits.ends_with('M')) digits.remove_suffix(1);
  if (!suffix.empty() && digits.find_first_of("eE") == std::string_view::npos && std::ranges::count(digits, '.') == 1) {
    digits = digits.substr(0, digits.find_last_not_of('0') + 1);
    if (digits.ends_with('.')) digits.remove_suffix(1);
  }
  if (!suffix.empty() || std::ranges::all_of(digits, IsDigit)) {
    return fmt::format("{}{}{}", negative && digits != "0" ? "-" : "", digits, suffix);
  }
  double number = 0;
  const char* const last = token.data() + token.size();
  const auto [end, error] = std::from_chars(&digits.front(), last, number);
  return error == std::errc() && end == last ? CanonicalFloat(negative ? -number : number) : std::string(token);
}

HistoryValue Tagged(std::string_view tag, HistoryValue value) {
  if (tag.starts_with("#:") && value.kind == HistoryValue::Kind::kMap) {
    // Clojure prints {:a/x 1} as #:a{:x 1}.
    for (size_t i = 0; i < value.items.size(); i += 2) {
      HistoryValue& key = value.items[i];
      if (key.kind != HistoryValue::Kind::kAtom || !key.text.starts_with(':')) continue;
      if (key.text.find('/') == std::string::npos) key.text.replace(0, 1, fmt::format("{}/", tag.substr(1)));
    }
    return value;
  }
  if (tag == "#uuid") value.text = Lowercase(value.text);
  value.tags = fmt::format("{} {}", tag, value.tags);
  return value;
}

}  // namespace

char EdnReader::Peek() {
  for (; !rest_.empty(); SkipCharacter()) {
    if (rest_.front() == ';') rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
    if (rest_.empty()) break;
    if (std::string_view(" \t\n,").find(rest_.front()) == std::string_view::npos) return rest_.front();
    if (rest_.front() == '\n') ++line_;
  }
  return 0;
}

HistoryValue EdnReader::Read() {
  parts_ = 0;
  return Read(0);
}

void EdnReader::ReadEach(bool enclosed, const std::function<void(const HistoryValue& value, size_t line)>& take) {
  const char opener = Peek();
  const char closer = !enclosed ? '\0' : opener == '[' ? ']' : ')';
  const size_t first_line = line_;
  if (enclosed) SkipCharacter();
  while (Peek() != closer) {
    if (Peek() == '\0') RefuseUnclosed(opener, first_line);
    const size_t line = line_;
    take(Read(), line);
  }
  if (enclosed) SkipCharacter();
  if (Peek() != '\0') Refuse("there is more after the history's end");
}

void EdnReader::Refuse(std::string_view cause) const { RefuseAt(file_, {line_}, cause); }

void EdnReader::RefuseUnclosed(char opener, size_t its_line) const {
  Refuse(fmt::format("the '{}' from line {} is never closed", opener, its_line));
}

HistoryValue EdnReader::Read(size_t depth) {
  using Kind = HistoryValue::Kind;
  if (depth > HistoryValue::kDeepest) {
    Refuse(fmt::format("values may be nested {} deep at most", HistoryValue::kDeepest));
  }
  if (++parts_ > HistoryValue::kMaxParts) {
    Refuse(fmt::format("a value may have {} parts at most", HistoryValue::kMaxParts));
  }
  const char first = Peek();
  if (first == 0) Refuse("it ends where a value should follow");
  if (first == '"') return ReadString();
  if (first == '[' || first == '(') return ReadItems(Kind::kVector, first == '[' ? ']' : ')', depth);
  if (first == '{') return ReadItems(Kind::kMap, '}', depth);
  if (first == ']' || first == ')' || first == '}') Refuse(fmt::format("'{}' closes nothing", first));
  if (rest_.starts_with("#{")) {
    SkipCharacter();
    return ReadItems(Kind::kSet, '}', depth);
  }
  if (rest_.starts_with("#_")) Refuse("#_ is not supported; delete the value instead");
  const std::string_view token = TakeToken();
  const bool is_tag = first == '#' && !token.starts_with("##");
  return is_tag ? Tagged(token, Read(depth + 1)) : HistoryValue{.text = CanonicalAtom(token)};
}

HistoryValue EdnReader::ReadItems(HistoryValue::Kind kind, char closer, size_t depth) {
  HistoryValue value{.kind = kind};
  const char opener = rest_.front();
  const size_t first_line = line_;
  for (SkipCharacter(); Peek() != closer; value.items.push_back(Read(depth + 1))) {
    if (Peek() == 0) RefuseUnclosed(opener, first_line);
  }
  SkipCharacter();
  if (kind == HistoryValue::Kind::kMap && value.items.size() % 2 != 0) Refuse("a map has a key without a value");
  if (const auto twice = value.Duplicate()) Refuse(fmt::format("a map or set has {} twice", Abridged(*twice)));
  return value;
}

HistoryValue EdnReader::ReadString() {
  HistoryValue value{.kind = HistoryValue::Kind::kString};
  const size_t first_line = line_;
  for (SkipCharacter(); !rest_.empty() && rest_.front() != '"';) {
    if (rest_.front() == '\\') {
      ReadEscape(value.text);
      continue;
    }
    if (rest_.front() == '\n') ++line_;
    value.text += rest_.front();
    SkipCharacter();
  }
  if (rest_.empty()) Refuse(fmt::format("the string from line {} never ends", first_line));
  SkipCharacter();
  return value;
}

// EDN has the escapes of JSON, where \u takes four digits and a character may take two of those. Any other backslash,
// such as one in a regular expression, stands for itself.
void EdnReader::ReadEscape(std::string& text) {
  for (const size_t length : {2, 6, 12}) {
    const std::string_view escape = rest_.substr(0, length);
    const auto decoded = nlohmann::json::parse(fmt::format("\"{}\"", escape), nullptr, /*allow_exceptions=*/false);
    if (!decoded.is_string()) continue;
    text += decoded.get_ref<const std::string&>();
    return rest_.remove_prefix(escape.size());
  }
  text += '\\';
  SkipCharacter();
}

std::string_view EdnReader::TakeToken() {
  // A character literal such as \] is a token too.
  const std::string_view token = rest_.substr(0, rest_.find_first_of(" \t\n,;\"[](){}", rest_.front() == '\\' ? 2 : 1));
  rest_.remove_prefix(token.size());
  return token;
}

}  // namespace manyways
