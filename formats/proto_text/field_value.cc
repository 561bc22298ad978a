#include "formats/proto_text/field_value.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <limits>
#include <type_traits>
#include <vector>

#include "base/errors.h"
#include "base/text/ascii.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "base/text/suggestion.h"
#include "base/text/text_encoding.h"
#include "formats/proto_text/field_schema.h"

namespace manyways {
namespace {

using google::protobuf::FieldDescriptor;

// Text that is to be parsed as a value of the slot's type.
struct Literal {
  [[noreturn]] void Refuse(std::string_view wanted, std::string_view remedy = "") const {
    throw InputError(fmt::format("{}: {} takes {}, not {}{}", place, slot.path, wanted, Quoted(text), remedy));
  }
  [[noreturn]] void RefuseType() const { Refuse(DescribeType(*slot.field)); }

  const FieldSlot& slot;
  std::string_view text;
  std::string_view place;
};

template <typename T>
FieldValue ParseInteger(const Literal& literal) {
  std::string_view digits = literal.text;
  const bool negative = digits.starts_with('-');
  if (negative) digits.remove_prefix(1);
  int base = digits.starts_with('0') ? 8 : 10;
  if (digits.starts_with("0x") || digits.starts_with("0X")) {
    base = 16;
    digits.remove_prefix(2);
  }
  uint64_t magnitude = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), magnitude, base);
  if (digits.empty() || end != digits.end()) literal.RefuseType();

  using Limits = std::numeric_limits<T>;
  const __int128_t value = negative ? -__int128_t{magnitude} : magnitude;
  if (error != std::errc() || value < Limits::min() || value > Limits::max()) {
    literal.Refuse(fmt::format("a whole number from {} to {}", Limits::min(), Limits::max()));
  }
  return static_cast<std::conditional_t<std::is_signed_v<T>, int64_t, uint64_t>>(value);
}

template <typename T>
FieldValue ParseReal(const Literal& literal) {
  T value = 0;
  const auto [end, error] = std::from_chars(literal.text.begin(), literal.text.end(), value);
  const std::string_view suffix(end, literal.text.end());
  if (error == std::errc::result_out_of_range) {
    literal.Refuse(fmt::format("a number that fits a {}", literal.slot.field->type_name()));
  }
  if (error != std::errc() || !(suffix.empty() || suffix == "f" || suffix == "F")) literal.RefuseType();
  return double{value};
}

FieldValue ParseBool(const Literal& literal) {
  const std::string word = Lowercase(literal.text);
  if (word == "true" || word == "t" || word == "1") return true;
  if (word == "false" || word == "f" || word == "0") return false;
  literal.RefuseType();
}

FieldValue ParseEnum(const Literal& literal) {
  const google::protobuf::EnumDescriptor& type = *literal.slot.field->enum_type();
  if (const auto* exact = type.FindValueByName(std::string(literal.text))) return int64_t{exact->number()};
  const std::string word = Lowercase(literal.text);
  std::vector<std::string> names;
  for (int i = 0; i < type.value_count(); ++i) {
    const auto& value = *type.value(i);
    if (word == Lowercase(value.name()) || word == std::to_string(value.number())) return int64_t{value.number()};
    names.emplace_back(value.name());
  }
  literal.Refuse(fmt::format("one of {}", fmt::join(names, ", ")), DidYouMean(word, names));
}

FieldValue ParseString(const Literal& literal) {
  const bool is_text = literal.slot.field->type() == FieldDescriptor::TYPE_STRING;
  if (is_text && ValidUtf8Prefix(literal.text) != literal.text.size()) literal.Refuse("UTF-8 text");
  return std::string(literal.text);
}

FieldValue ParseDurationValue(const Literal& literal) {
  if (const auto duration = ParseDuration(literal.text)) return *duration;
  literal.Refuse(DescribeType(*literal.slot.field),
                 "; write whole nanoseconds up to 100 years, in d, h, m, s, ms, us or ns");
}

FieldValue Parse(const Literal& literal) {
  switch (literal.slot.field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_BOOL:
      return ParseBool(literal);
    case FieldDescriptor::CPPTYPE_INT32:
      return ParseInteger<int32_t>(literal);
    case FieldDescriptor::CPPTYPE_INT64:
      return ParseInteger<int64_t>(literal);
    case FieldDescriptor::CPPTYPE_UINT32:
      return ParseInteger<uint32_t>(literal);
    case FieldDescriptor::CPPTYPE_UINT64:
      return ParseInteger<uint64_t>(literal);
    case FieldDescriptor::CPPTYPE_FLOAT:
      return ParseReal<float>(literal);
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return ParseReal<double>(literal);
    case FieldDescriptor::CPPTYPE_ENUM:
      return ParseEnum(literal);
    case FieldDescriptor::CPPTYPE_STRING:
      return ParseString(literal);
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return ParseDurationValue(literal);
  }
  literal.RefuseType();
}

void CheckBounds(const Literal& literal, const FieldValue& value) {
  const FieldDescriptor& descriptor = *literal.slot.field;
  const FieldRules& rules = BoundsOf(descriptor);
  const std::string_view min = !rules.has_min() && IsDuration(descriptor) ? "0s" : std::string_view(rules.min());
  const std::string_view max = rules.max();
  if (min.empty() && max.empty()) return;

  const std::string declaration = "the bounds of " + std::string(descriptor.full_name());
  const auto bound = [&](std::string_view text) { return Parse({literal.slot, text, declaration}); };
  // Infinities are rejected explicitly, because they would pass a one-sided bound. NaN fails every comparison anyway.
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const bool infinite = value == FieldValue(kInfinity) || value == FieldValue(-kInfinity);
  if (!infinite && (min.empty() || value >= bound(min)) && (max.empty() || value <= bound(max))) return;

  std::string range = fmt::format("from {} to {}", min, max);
  if (min.empty()) range = fmt::format("{}at most {}", infinite ? "finite and " : "", max);
  if (max.empty()) range = fmt::format("{}at least {}", infinite ? "finite and " : "", min);
  throw InputError(
      fmt::format("{}: {} is {}; it must be {}", literal.place, literal.slot.path, Printable(literal.text), range));
}

}  // namespace

std::string_view DescribeType(const FieldDescriptor& descriptor) {
  switch (descriptor.cpp_type()) {
    case FieldDescriptor::CPPTYPE_BOOL:
      return "true or false";
    case FieldDescriptor::CPPTYPE_FLOAT:
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return "a number";
    case FieldDescriptor::CPPTYPE_ENUM:
      return "a name";
    case FieldDescriptor::CPPTYPE_STRING:
      return "a string in quotes";
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return IsDuration(descriptor) ? "a duration such as 200ms" : "fields in { }";
    default:
      return "a whole number";
  }
}

void StoreText(const FieldSlot& slot, std::string_view text, std::string_view place) {
  const Literal literal{slot, text, place};
  const FieldValue value = Parse(literal);
  CheckBounds(literal, value);
  slot.Store(value);
}

void CheckStoredDuration(const FieldSlot& slot, std::string_view place) {
  const google::protobuf::Message& duration = slot.MutableMessage();
  const auto& type = *duration.GetDescriptor();
  const std::chrono::seconds seconds(duration.GetReflection()->GetInt64(duration, type.FindFieldByName("seconds")));
  const std::chrono::nanoseconds nanos(duration.GetReflection()->GetInt32(duration, type.FindFieldByName("nanos")));
  constexpr auto kLongest = std::chrono::duration_cast<std::chrono::seconds>(kLongestDuration);
  if (seconds > kLongest || seconds < -kLongest) {
    throw InputError(fmt::format("{}: {} is {}s; it must be within 100 years", place, slot.path, seconds.count()));
  }
  // Storing the duration again checks its bounds, and carries any surplus nanoseconds into the seconds.
  StoreText(slot, FormatDuration(seconds + nanos), place);
}

}  // namespace manyways
