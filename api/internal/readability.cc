#include "api/internal/readability.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>

#include <algorithm>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "api/internal/generated_codec.h"

namespace manyways::internal {
namespace {

namespace protobuf = google::protobuf;

// A type that is reached again while it is being examined is recursive, so its messages can be nested to any depth.
Hazard HazardOfType(const protobuf::Descriptor& type, std::map<const protobuf::Descriptor*, Hazard>& known) {
  const auto [entry, is_new] = known.try_emplace(&type, Hazard::kAny);
  if (!is_new) return entry->second;
  Hazard hazard = type.extension_range_count() > 0 ? Hazard::kAny : Hazard::kNone;
  for (int i = 0; i < type.field_count(); ++i) {
    const protobuf::FieldDescriptor& field = *type.field(i);
    if (field.is_required()) hazard = Hazard::kAny;
    if (field.type() == protobuf::FieldDescriptor::TYPE_STRING) hazard = std::max(hazard, Hazard::kText);
    if (field.message_type() != nullptr) hazard = std::max(hazard, HazardOfType(*field.message_type(), known));
  }
  return entry->second = hazard;
}

bool Parses(const protobuf::Message& prototype, std::string_view encoded) {
  const std::unique_ptr<protobuf::Message> copy(prototype.New());
  return copy->ParsePartialFromArray(encoded.data(), static_cast<int>(encoded.size()));
}

// Finds the field that keeps a message from parsing. It tries each field alone, so it need not know Protobuf's rules.
std::string Culprit(const protobuf::Message& message) {
  const protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<const protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const protobuf::FieldDescriptor* field : fields) {
    const std::unique_ptr<protobuf::Message> alone(message.New());
    alone->CopyFrom(message);
    for (const protobuf::FieldDescriptor* other : fields) {
      if (other != field) reflection.ClearField(alone.get(), other);
    }
    if (Parses(message, alone->SerializePartialAsString())) continue;
    if (field->message_type() == nullptr) {
      return "the string " + std::string(field->full_name()) + " is not UTF-8; a field of type bytes takes anything";
    }
    for (int i = 0; i < (field->is_repeated() ? reflection.FieldSize(message, field) : 1); ++i) {
      const protobuf::Message& part = field->is_repeated() ? reflection.GetRepeatedMessage(message, field, i)
                                                           : reflection.GetMessage(message, field);
      if (!Parses(part, part.SerializePartialAsString())) return Culprit(part);
    }
  }
  return "it is nested too deeply";
}

}  // namespace

Hazard HazardOf(const protobuf::Message& message) {
  std::map<const protobuf::Descriptor*, Hazard> known;
  return HazardOfType(*message.GetDescriptor(), known);
}

void RequireReadable(const protobuf::Message& message, Hazard hazard, std::string_view encoded) {
  if (hazard == Hazard::kText && IsAscii(encoded)) return;
  if (message.IsInitialized() && Parses(message, encoded)) return;
  const std::string cause =
      message.IsInitialized() ? Culprit(message) : "it lacks " + message.InitializationErrorString();
  throw std::invalid_argument("this " + std::string(message.GetTypeName()) + " could not be read back: " + cause);
}

}  // namespace manyways::internal
