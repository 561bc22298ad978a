#include "formats/histories/edn.h"

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "base/text/ascii.h"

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

// EDN has the escapes of JSON, where \u takes four digits and a character may take two of those. Any other backslash,
// such as one in a regular expression, stands for itself.
std::string TakeEscape(std::string_view& text) {
  for (const size_t length : {2, 6, 12}) {
    const auto decoded =
        nlohmann::json::parse(fmt::format("\"{}\"", text.substr(0, length)), nullptr, /*allow_exceptions=*/false);
    if (!decoded.is_string()) continue;
    TakePrefix(text, length);
    return decoded.get<std::string>();
  }
  return std::string(TakePrefix(text, 1));
}

}  // namespace

char EdnReader::Peek() {
  while (!rest_.empty() && std::string_view(" \t\n,;").find(rest_[0]) != std::string_view::npos) {
    if (rest_[0] == '\n') ++line_;
    TakePrefix(rest_, rest_[0] == ';' ? rest_.find('\n') : 1);
  }
  return rest_.empty() ? '\0' : rest_[0];
}

void EdnReader::ReadEach(bool enclosed, const HistoryValueVisitor& take) {
  const auto read_item = [&] {
    const size_t line = line_;
    take(Read(), line);
  };
  if (enclosed) ReadBracketed(read_item);
  if (enclosed && Peek() != '\0') file_.Fail(line_, "there is more after the history's end");
  while (Peek() != '\0') read_item();
}

HistoryValue EdnReader::Read(size_t depth) {
  parts_ = depth == 0 ? 1 : parts_ + 1;
  if (depth > HistoryValue::kDeepest) file_.Fail(line_, "values may be nested {} deep at most", HistoryValue::kDeepest);
  if (parts_ > HistoryValue::kMaxParts) file_.Fail(line_, "a value may have {} parts at most", HistoryValue::kMaxParts);
  const char first = Peek();
  if (first == '\0') file_.Fail(line_, "it ends where a value should follow");
  if (first == '"') return ReadString();
  if (first == '[' || first == '(') return ReadItems(HistoryValue::Kind::kVector, depth);
  if (first == '{') return ReadItems(HistoryValue::Kind::kMap, depth);
  if (first == ']' || first == ')' || first == '}') file_.Fail(line_, "'{}' closes nothing", first);
  if (rest_.starts_with("#_")) file_.Fail(line_, "#_ is not supported; delete the value instead");
  // A character literal such as \] is a token too.
  const std::string_view token = TakePrefix(rest_, rest_.find_first_of(" \t\n,;\"[](){}", first == '\\' ? 2 : 1));
  if (token == "#" && rest_.starts_with('{')) return ReadItems(HistoryValue::Kind::kSet, depth);
  const bool is_tag = first == '#' && !token.starts_with("##");
  return is_tag ? Tagged(token, Read(depth + 1)) : HistoryValue{.text = CanonicalAtom(token)};
}

void EdnReader::ReadBracketed(const std::function<void()>& read_item) {
  const char opener = Peek();
  const char closer = opener == '[' ? ']' : opener == '(' ? ')' : '}';
  const size_t first_line = line_;
  for (SkipCharacter(); Peek() != closer; read_item()) {
    if (Peek() == '\0') file_.Fail(line_, "the '{}' from line {} is never closed", opener, first_line);
  }
  SkipCharacter();
}

HistoryValue EdnReader::ReadItems(HistoryValue::Kind kind, size_t depth) {
  HistoryValue value{.kind = kind};
  ReadBracketed([&] { value.items.push_back(Read(depth + 1)); });
  if (kind == HistoryValue::Kind::kMap && value.items.size() % 2 != 0)
    file_.Fail(line_, "a map has a key without a value");
  if (const auto twice = value.Duplicate()) file_.Fail(line_, "a map or set has {} twice", Abridged(*twice));
  return value;
}

HistoryValue EdnReader::ReadString() {
  HistoryValue value{.kind = HistoryValue::Kind::kString};
  const size_t first_line = line_;
  for (SkipCharacter(); !rest_.starts_with('"');) {
    if (rest_.empty()) file_.Fail(line_, "the string from line {} never ends", first_line);
    if (rest_[0] == '\n') ++line_;
    value.text += rest_[0] == '\\' ? TakeEscape(rest_) : TakePrefix(rest_, 1);
  }
  SkipCharacter();
  return value;
}

}  // namespace manyways
