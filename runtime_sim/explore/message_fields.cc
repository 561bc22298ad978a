#include "runtime_sim/explore/message_fields.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/message.h>

#include <algorithm>
#include <cstring>

namespace manyways::explore {
namespace {

// A path has this many bits for the number of a field, above which is that of the field which holds its message.
constexpr uint32_t kPathBits = 16;

enum class WireType : uint8_t { kVarint = 0, kFixed64 = 1, kBytes = 2, kFixed32 = 5 };

}  // namespace

MessageFields::MessageFields(std::span<const internal::TypeSpec> types) {
  for (const internal::TypeSpec& spec : types) {
    const auto [entry, is_new] = types_.try_emplace(spec.number, Type{.is_protobuf = spec.prototype != nullptr});
    if (is_new && spec.prototype != nullptr) AddProtobuf(*spec.prototype().GetDescriptor(), "", 0, entry->second);
    if (is_new && spec.layout != nullptr) AddStruct(spec.layout(), entry->second);
  }
}

void MessageFields::AddStruct(std::span<const internal::FieldSpec> layout, Type& type) {
  using Kind = internal::FieldSpec::Kind;
  const internal::FieldSpec* outer = nullptr;
  for (const internal::FieldSpec& field : layout) {
    if (field.depth == 1) outer = &field;
    const bool is_number = field.kind == Kind::kUnsigned || field.kind == Kind::kSigned || field.kind == Kind::kBool;
    if (!is_number || field.size > sizeof(uint64_t) || outer == nullptr) continue;
    if (field.depth == 1) {
      type.fields.push_back({NumberOf(std::string(field.name)), field.offset, field.size});
    } else if (field.depth == 2 && outer->kind == Kind::kStruct) {
      const std::string name = std::string(outer->name) + '.' + std::string(field.name);
      type.fields.push_back({NumberOf(name), outer->offset + field.offset, field.size});
    }
  }
}

void MessageFields::AddProtobuf(const google::protobuf::Descriptor& descriptor, const std::string& prefix,
                                uint32_t path, Type& type) {
  using Descriptor = google::protobuf::FieldDescriptor;
  for (int i = 0; i < descriptor.field_count(); ++i) {
    const Descriptor& field = *descriptor.field(i);
    if (field.is_repeated() || field.number() >> kPathBits != 0) continue;
    const std::string name = prefix + std::string(field.name());
    const uint32_t place = path << kPathBits | static_cast<uint32_t>(field.number());
    const Descriptor::CppType kind = field.cpp_type();
    if (kind == Descriptor::CPPTYPE_MESSAGE) {
      if (path == 0) AddProtobuf(*field.message_type(), name + '.', place, type);
    } else if (kind != Descriptor::CPPTYPE_STRING && kind != Descriptor::CPPTYPE_FLOAT &&
               kind != Descriptor::CPPTYPE_DOUBLE) {
      type.fields.push_back({NumberOf(name), place});
    }
  }
}

void MessageFields::Read(uint32_t type, std::string_view bytes, std::vector<Number>& numbers) const {
  numbers.clear();
  const auto found = types_.find(type);
  if (found == types_.end()) return;
  for (const Field& field : found->second.fields) {
    Number& number = numbers.emplace_back(Number{field.name, 0});
    if (!found->second.is_protobuf && field.place + field.size <= bytes.size())
      std::memcpy(&number.value, bytes.data() + field.place, field.size);
  }
  if (found->second.is_protobuf && !numbers.empty()) ReadProtobuf(found->second, bytes, 0, numbers);
}

// Parsing the message and reflecting on it would cost more than its handler does.
void MessageFields::ReadProtobuf(const Type& type, std::string_view bytes, uint32_t path, std::span<Number> numbers) {
  google::protobuf::io::CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()),
                                               static_cast<int>(bytes.size()));
  while (const uint32_t tag = input.ReadTag()) {
    const uint32_t place = tag >> 3 >> kPathBits == 0 ? path << kPathBits | tag >> 3 : 0;
    const auto wire_type = static_cast<WireType>(tag & 7);
    uint64_t value = 0;
    uint32_t word = 0;
    if (wire_type == WireType::kBytes) {
      if (!input.ReadVarint32(&word) || !input.Skip(static_cast<int>(word))) return;
      const auto is_inside = [&](const Field& field) { return field.place >> kPathBits == place; };
      if (path == 0 && place != 0 && std::ranges::any_of(type.fields, is_inside))
        ReadProtobuf(type, bytes.substr(input.CurrentPosition() - word, word), place, numbers);
      continue;
    }
    const bool is_read = wire_type == WireType::kVarint ? input.ReadVarint64(&value)
                         : wire_type == WireType::kFixed64
                             ? input.ReadLittleEndian64(&value)
                             : wire_type == WireType::kFixed32 && input.ReadLittleEndian32(&word);
    if (!is_read) return;
    const auto field = std::ranges::find(type.fields, place, &Field::place);
    if (field != type.fields.end()) numbers[field - type.fields.begin()].value = value | word;
  }
}

}  // namespace manyways::explore
