#pragma once

#include <google/protobuf/descriptor.h>

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "api/internal/type_spec.h"

namespace manyways::explore {

// Reads the whole numbers out of messages, whether those are plain structs or Protobuf messages. It leaves out lists.
class MessageFields {
 public:
  struct Number {
    uint32_t name;  // Below name_count(). Fields with the same name have the same one, also in different types.
    uint64_t value;
  };

  explicit MessageFields(std::span<const internal::TypeSpec> types);

  // Replaces `numbers` with those of the message. An unknown type has none, and malformed bytes may give any values.
  void Read(uint32_t type, std::string_view bytes, std::vector<Number>& numbers) const;
  size_t name_count() const { return names_.size(); }

 private:
  struct Field {
    uint32_t name;
    uint32_t place;     // The offset in a struct, or the path of Protobuf field numbers.
    uint32_t size = 0;  // In a struct.
  };
  struct Type {
    bool is_protobuf;
    std::vector<Field> fields = {};
  };

  void AddStruct(std::span<const internal::FieldSpec> layout, Type& type);
  void AddProtobuf(const google::protobuf::Descriptor& descriptor, const std::string& prefix, uint32_t path,
                   Type& type);
  uint32_t NumberOf(const std::string& name) { return names_.try_emplace(name, names_.size()).first->second; }
  static void ReadProtobuf(const Type& type, std::string_view bytes, uint32_t path, std::span<Number> numbers);

  std::unordered_map<uint32_t, Type> types_;  // By wire number.
  std::map<std::string, uint32_t> names_;
};

}  // namespace manyways::explore
