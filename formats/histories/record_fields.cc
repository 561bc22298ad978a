#include "formats/histories/record_fields.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace manyways {
namespace {

constexpr auto kAnnotations =
    std::to_array<std::string_view>({":client", ":client_id", ":clientid", ":debug", ":error", ":exception", ":final?",
                                     ":latency", ":message", ":metadata", ":node", ":thread", ":timestamp"});

}  // namespace

RecordFields::RecordFields(const HistoryValue& map, std::string_view file, EventPlace place)
    : file_(file), place_(place) {
  for (size_t i = 0; map.kind == HistoryValue::Kind::kMap && i < map.items.size(); i += 2) {
    const auto [field, is_new] = fields_.emplace(map.items[i].AsName(), &map.items[i + 1]);
    if (!is_new) RefuseAt(file, place, fmt::format("it has {} twice", Abridged(field->first)));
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
    if (std::ranges::count(kAnnotations, name) != 0 || std::ranges::count(ignored, name) != 0) continue;
    RefuseAt(file_, place_,
             fmt::format("unknown field {0}; if it tells objects apart, use --model=kv --key_field={0}; if it has no "
                         "bearing on the verdict, use --ignore_fields={0}",
                         Abridged(name)));
  }
}

}  // namespace manyways
