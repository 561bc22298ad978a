#include "formats/histories/value.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <charconv>
#include <cmath>

#include "base/text/ascii.h"

namespace manyways {

std::string HistoryValue::Canonical() const {
  if (kind == Kind::kAtom) return tags + text;
  if (kind == Kind::kString) {
    const std::string escaped = boost::replace_all_copy(boost::replace_all_copy(text, "\\", "\\\\"), "\"", "\\\"");
    return tags + '"' + escaped + '"';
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

RecordFields::RecordFields(const HistoryValue& map, const InputFile& file, std::string place)
    : file_(file), place_(std::move(place)) {
  for (size_t i = 0; map.kind == HistoryValue::Kind::kMap && i < map.items.size(); i += 2) {
    const auto [field, is_new] = fields_.emplace(map.items[i].AsName(), &map.items[i + 1]);
    if (!is_new) file.Fail(place_, "it has {} twice", Abridged(field->first));
  }
}

const HistoryValue* RecordFields::Take(const std::string& name) {
  const auto field = fields_.extract(name);
  return field ? field.mapped() : nullptr;
}

std::optional<long double> RecordFields::TakeNumber(const std::string& name) {
  const HistoryValue* const value = Take(name);
  if (value == nullptr || value->kind != HistoryValue::Kind::kAtom) return std::nullopt;
  long double number = 0;  // A double would round a date in nanoseconds.
  const char* const last = value->text.data() + value->text.size();
  const auto [end, error] = std::from_chars(value->text.data(), last, number);
  return error == std::errc() && end == last && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

void RecordFields::RefuseRest(const std::vector<std::string>& ignored) const {
  for (const auto& [name, value] : fields_) {
    const bool is_annotation =
        IsAmong(name, {":client", ":client_id", ":clientid", ":debug", ":error", ":exception", ":final?", ":latency",
                       ":message", ":metadata", ":node", ":thread", ":timestamp"});
    if (is_annotation || std::ranges::count(ignored, name) != 0) continue;
    file_.Fail(place_,
               "unknown field {0}; if it tells objects apart, use --model=kv --key_field={0}; if it has no bearing on "
               "the verdict, use --ignore_fields={0}",
               Abridged(name));
  }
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
