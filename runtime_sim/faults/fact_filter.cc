#include "runtime_sim/faults/fact_filter.h"

#include <fmt/format.h>
#include <google/protobuf/message.h>
#include <google/protobuf/text_format.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <vector>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/suggestion.h"
#include "formats/proto_text/proto_text.h"

namespace manyways {
namespace {

using FieldTest = std::function<bool(internal::Payload fact)>;

[[noreturn]] void RefuseField(const std::string& name, const std::vector<std::string>& names) {
  throw std::invalid_argument(
      fmt::format("the fact has no field {} with a single plain value{}", Quoted(name), DidYouMean(name, names)));
}

[[noreturn]] void RefuseValue(const std::string& name, const std::string& value) {
  throw std::invalid_argument(fmt::format("the field {} cannot equal {}", name, Quoted(value)));
}

FieldTest TestOfProtobuf(const google::protobuf::Message& prototype, const std::string& name,
                         const std::string& value) {
  std::vector<std::string> names;
  for (int i = 0; i < prototype.GetDescriptor()->field_count(); ++i) {
    const auto& member = *prototype.GetDescriptor()->field(i);
    if (!member.is_repeated() && member.message_type() == nullptr) names.emplace_back(member.name());
  }
  if (std::ranges::count(names, name) == 0) RefuseField(name, names);
  const auto text_of = [member =
                            prototype.GetDescriptor()->FindFieldByName(name)](const google::protobuf::Message& fact) {
    std::string text;
    google::protobuf::TextFormat::PrintFieldValueToString(fact, member, -1, &text);
    return text;
  };
  const std::unique_ptr<google::protobuf::Message> wanted(prototype.New());
  try {
    ProtoTextReader(*wanted).Set(name, value, "equals");
  } catch (const InputError&) {
    RefuseValue(name, value);
  }
  return [&prototype, text_of, wanted_text = text_of(*wanted)](internal::Payload payload) {
    const std::unique_ptr<google::protobuf::Message> fact(prototype.New());
    return fact->ParsePartialFromArray(payload.bytes, static_cast<int>(payload.size)) && text_of(*fact) == wanted_text;
  };
}

FieldTest TestOfStruct(const std::vector<internal::FieldSpec>& layout, const std::string& name,
                       const std::string& value) {
  using Kind = internal::FieldSpec::Kind;
  std::vector<std::string> names;
  for (const internal::FieldSpec& member : layout) {
    if (member.depth != 1 ||
        (member.kind != Kind::kUnsigned && member.kind != Kind::kSigned && member.kind != Kind::kBool))
      continue;
    if (names.emplace_back(member.name) != name) continue;
    int64_t number = value == "true" ? 1 : 0;
    const auto [end, error] = std::from_chars(value.data(), value.data() + value.size(), number);
    if (value != "true" && value != "false" && (error != std::errc() || end != value.data() + value.size()))
      RefuseValue(name, value);
    return [member, number](internal::Payload fact) {
      return member.offset + member.size <= fact.size &&
             std::memcmp(fact.bytes + member.offset, &number, member.size) == 0;
    };
  }
  RefuseField(name, names);
}

}  // namespace

FactFilter::FactFilter(const internal::TypeSpec& type, const std::string& name, const std::string& value)
    : type_(type.number) {
  if (name.empty() != value.empty()) throw std::invalid_argument("give both field and equals, or neither");
  if (name.empty()) return;
  has_value_ =
      type.prototype != nullptr
          ? TestOfProtobuf(type.prototype(), name, value)
          : TestOfStruct(type.layout != nullptr ? type.layout() : std::vector<internal::FieldSpec>(), name, value);
}

}  // namespace manyways
