#include "formats/histories/value.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/text/ascii.h"
#include "base/text/printable.h"

namespace manyways {

std::string HistoryValue::Canonical() const {
  if (kind == Kind::kAtom) return tags + text;
  if (kind == Kind::kString) {
    std::string quoted = tags + '"';
    for (const char character : text) {
      if (character == '"' || character == '\\') quoted += '\\';
      quoted += character;
    }
    return quoted += '"';
  }
  std::vector<std::string> parts;
  for (size_t i = 0; i < items.size(); ++i) {
    parts.push_back(items[i].Canonical());
    if (kind == Kind::kMap) parts.back() += ' ' + items[++i].Canonical();
  }
  if (kind == Kind::kVector) return fmt::format("{}[{}]", tags, fmt::join(parts, " "));
  std::ranges::sort(parts);
  return fmt::format("{}{}{{{}}}", tags, kind == Kind::kSet ? "#" : "", fmt::join(parts, " "));
}

std::string HistoryValue::AsName() const {
  if (kind != Kind::kAtom && kind != Kind::kString) return Canonical();
  const std::string name = Lowercase(TrimBlanks(text));
  return name.starts_with(':') ? name : ':' + name;
}

std::optional<std::string> HistoryValue::Duplicate() const {
  if (kind != Kind::kMap && kind != Kind::kSet) return std::nullopt;
  std::vector<std::string> keys;
  for (size_t i = 0; i < items.size(); i += kind == Kind::kMap ? 2 : 1) keys.push_back(items[i].Canonical());
  std::ranges::sort(keys);
  const auto twice = std::ranges::adjacent_find(keys);
  return twice != keys.end() ? std::optional(*twice) : std::nullopt;
}

std::string CanonicalFloat(double number) {
  const std::string text = fmt::format("{}", number == 0 ? 0.0 : number);  // -0.0 equals 0.0.
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string Abridged(std::string_view text) {
  constexpr size_t kLongest = 60;
  return text.size() > kLongest ? "..." + Printable(text.substr(text.size() - kLongest)) : Printable(text);
}

}  // namespace manyways
