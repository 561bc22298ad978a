#include "analysis/timeline/type_catalog.h"

#include <fmt/format.h>
#include <google/protobuf/descriptor.pb.h>
#include <google/protobuf/dynamic_message.h>

#include <stdexcept>
#include <utility>

#include "analysis/timeline/decoding.h"
#include "base/text/printable.h"
#include "base/text/type_names.h"
#include "runtime_core/trace/output.h"

namespace manyways {

struct TypeCatalog::Pool {
  explicit Pool(const std::string& file_set) {
    google::protobuf::FileDescriptorSet files;
    if (!files.ParseFromString(file_set)) return;
    for (const google::protobuf::FileDescriptorProto& file : files.file()) descriptors.BuildFile(file);
  }

  google::protobuf::DescriptorPool descriptors;
  google::protobuf::DynamicMessageFactory factory;
};

void TypeCatalog::Add(const trace::Header& header) {
  std::shared_ptr<Pool> pool;
  for (const trace::Header::Type& type : header.types()) {
    if (types_.contains(type.number())) continue;
    if (!pool) pool = std::make_shared<Pool>(header.descriptors());
    const google::protobuf::Descriptor* const found = pool->descriptors.FindMessageTypeByName(type.protobuf_name());
    types_.emplace(type.number(), Type{type, found != nullptr ? pool->factory.GetPrototype(found) : nullptr, pool});
  }
  if (header.has_previous()) Add(header.previous());
}

void TypeCatalog::Add(const TraceFolder& traces) {
  for (const HostTrace& host : traces.hosts) {
    for (const HostTrace::Process& process : host.processes) Add(process.trace.header());
  }
}

std::string TypeCatalog::NameOf(uint32_t type) const {
  if (const auto found = types_.find(type); found != types_.end()) return Printable(found->second.description.name());
  return type == kCallTimeoutType ? "a call's time-out" : type == 0 ? "a datagram" : fmt::format("type {:08x}", type);
}

std::vector<std::string> TypeCatalog::ShortNames() const {
  std::vector<std::string> names;
  for (const auto& [number, type] : types_) {
    const std::string name = NameOf(number);
    names.push_back(name.substr(name.rfind('.') + 1));
  }
  return names;
}

uint32_t TypeCatalog::Find(std::string_view name) const {
  std::vector<std::string> names;
  std::vector<uint32_t> numbers;
  for (const auto& [number, type] : types_) {
    names.push_back(type.description.name());
    numbers.push_back(number);
  }
  return numbers[FindTypeName(name, names, "there is no type")];
}

std::vector<FieldInfo> TypeCatalog::Fields(uint32_t type) const {
  std::vector<FieldInfo> fields;
  for (const auto& [number, known] : types_) {
    if (type != 0 && type != number) continue;
    const auto own =
        known.prototype != nullptr ? FieldsOf(*known.prototype->GetDescriptor()) : FieldsOf(known.description);
    fields.insert(fields.end(), own.begin(), own.end());
  }
  return fields;
}

std::vector<std::string> TypeCatalog::FieldPaths(uint32_t type) const {
  std::vector<std::string> paths;
  for (const FieldInfo& info : Fields(type)) paths.push_back(info.path);
  return paths;
}

Value TypeCatalog::Decode(internal::Payload message) const {
  if (const auto decoded = New(message.type)) {
    if (decoded->ParsePartialFromArray(message.bytes, static_cast<int>(message.size))) return ValueOf(*decoded);
  } else if (const auto found = types_.find(message.type); found != types_.end()) {
    if (std::optional<Value> value = ValueOf(found->second.description, message.view())) return *std::move(value);
  }
  return {Value::Kind::kString, std::string(message.view())};
}

std::string TypeCatalog::Describe(internal::Payload message, size_t most) const {
  return NameOf(message.type) + ' ' + Decode(message).Text(most);
}

std::unique_ptr<google::protobuf::Message> TypeCatalog::New(uint32_t type) const {
  const auto found = types_.find(type);
  if (found == types_.end() || found->second.prototype == nullptr) return nullptr;
  return std::unique_ptr<google::protobuf::Message>(found->second.prototype->New());
}

}  // namespace manyways
