#include "runtime_core/trace/header.h"

#include <fmt/format.h>
#include <google/protobuf/descriptor.pb.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "base/entropy.h"
#include "runtime_core/trace/stream_messages.h"

// The manyways_protocol macro generates this symbol. A program that embeds the runtime may lack it.
extern "C" [[gnu::weak]] const char kManywaysBuildId[];

namespace manyways {
namespace {

static_assert(sizeof(Endpoint) == 18, "endpoints are stored as they lie in memory");

// Adds a file after those that it imports, which is the order that a DescriptorPool needs.
void AddFile(const google::protobuf::FileDescriptor& file, std::set<std::string>& added,
             google::protobuf::FileDescriptorSet& files) {
  if (!added.emplace(file.name()).second) return;
  for (int i = 0; i < file.dependency_count(); ++i) AddFile(*file.dependency(i), added, files);
  file.CopyTo(files.add_file());
}

void DescribeLayout(const std::vector<internal::FieldSpec>& layout, trace::Header::Type& type) {
  for (const internal::FieldSpec& spec : layout) {
    trace::Header::Field& field = *type.add_layout();
    field.set_name(std::string(spec.name));
    field.set_kind(static_cast<trace::Header::Field::Kind>(spec.kind));
    field.set_depth(spec.depth);
    field.set_offset(spec.offset);
    field.set_size(spec.size);
  }
}

}  // namespace

std::string_view OwnBuildId() { return &kManywaysBuildId != nullptr ? kManywaysBuildId : ""; }

void DescribeTypes(const internal::ProtocolSpec& protocol, trace::Header& header) {
  std::vector<internal::TypeSpec> types = protocol.types;
  for (const auto& more : {protocol.own_types, internal::KnownReplies(), internal::KnownFacts()}) {
    types.insert(types.end(), more.begin(), more.end());
  }
  internal::AddTypes(StreamMessages(), types);
  if (protocol.params.prototype != nullptr) types.push_back(protocol.params);
  header.set_params_type(protocol.params.number);

  std::set<uint32_t> described;
  std::set<std::string> added;
  google::protobuf::FileDescriptorSet files;
  for (const internal::TypeSpec& type : types) {
    if (!described.insert(type.number).second) continue;
    trace::Header::Type& entry = *header.add_types();
    entry.set_name(std::string(type.name));
    entry.set_number(type.number);
    if (type.layout != nullptr) DescribeLayout(type.layout(), entry);
    if (type.prototype == nullptr) continue;
    entry.set_protobuf_name(type.prototype().GetTypeName());
    AddFile(*type.prototype().GetDescriptor()->file(), added, files);
  }
  header.set_descriptors(files.SerializeAsString());
}

trace::Header MakeTraceHeader(const Roster& roster, std::string_view runtime, std::string_view host,
                              const std::vector<std::string>& hosts) {
  const Scenario& scenario = roster.scenario();
  trace::Header header;
  header.set_protocol(scenario.protocol().name);
  header.set_runtime(std::string(runtime));
  header.set_build_id(std::string(OwnBuildId()));
  *header.mutable_scenario() = scenario.config();
  header.set_host(std::string(host));
  header.mutable_hosts()->Assign(hosts.begin(), hosts.end());
  header.set_process(SystemRandomBits());
  for (const Endpoint& endpoint : roster.real_endpoints()) {
    header.mutable_endpoints()->append(reinterpret_cast<const char*>(&endpoint), sizeof endpoint);
  }
  for (uint32_t member = 0; roster.part_of() && member < scenario.member_count(); ++member) {
    header.add_parts(roster.part_of()(member));
  }
  header.set_codec(scenario.config().network().codec());
  header.set_has_codec(scenario.protocol().codec.create != nullptr);
  for (const Scenario::Group& group : scenario.groups()) {
    trace::Header::Role& role = *header.add_roles();
    role.set_name(scenario.protocol().roles[group.role].name);
    role.set_members(group.members.size());
    role.set_offers_checkpoints(scenario.protocol().roles[group.role].save != nullptr);
  }
  DescribeTypes(scenario.protocol(), header);
  return header;
}

config::Scenario SharedPartOf(config::Scenario scenario) {
  scenario.clear_duration();
  scenario.clear_heal_at();
  scenario.clear_network();
  scenario.clear_streams();
  return scenario;
}

std::string_view DifferenceOfRuns(const trace::Header& one, const trace::Header& other) {
  if (one.protocol() != other.protocol()) return "another protocol";
  if (one.runtime() != other.runtime()) return "another runtime";
  if (!std::ranges::equal(one.hosts(), other.hosts())) return "other hosts";
  if (SharedPartOf(one.scenario()).SerializeAsString() != SharedPartOf(other.scenario()).SerializeAsString()) {
    return "another scenario";
  }
  return one.runtime() != "net" || std::ranges::equal(one.parts(), other.parts()) ? "" : "its members on other hosts";
}

uint32_t CountMembers(const trace::Header& header) {
  uint64_t members = 0;
  for (const trace::Header::Role& role : header.roles()) members += role.members();
  return static_cast<uint32_t>(std::min<uint64_t>(members, UINT32_MAX));
}

std::string_view RoleOf(const trace::Header& header, uint32_t member) {
  for (const trace::Header::Role& role : header.roles()) {
    if (member < role.members()) return role.name();
    member -= role.members();
  }
  return {};
}

std::string_view HostOf(const trace::Header& header, uint32_t member) {
  if (header.runtime() != "net" || member >= static_cast<uint32_t>(header.parts_size())) return {};
  const uint32_t place = header.parts(static_cast<int>(member));
  if (place >= static_cast<uint32_t>(header.hosts_size())) return {};
  return header.hosts(static_cast<int>(place));
}

bool MayRunOn(const trace::Header& header, uint32_t member, std::string_view host) {
  const std::string_view own = HostOf(header, member);
  return own.empty() || own == host;
}

bool CanCheckpointAll(const trace::Header& header) {
  // A codec's state cannot be saved.
  if (header.codec() || header.roles().empty()) return false;
  uint32_t member = 0;
  for (const trace::Header::Role& role : header.roles()) {
    const uint32_t end = member + role.members();
    for (; member < end && !role.offers_checkpoints(); ++member) {
      if (MayRunOn(header, member, header.host())) return false;
    }
    member = end;
  }
  return true;
}

std::vector<Endpoint> EndpointsOf(const trace::Header& header) {
  std::vector<Endpoint> endpoints(header.endpoints().size() / sizeof(Endpoint));
  for (size_t i = 0; i < endpoints.size(); ++i) {
    std::memcpy(static_cast<void*>(&endpoints[i]), &header.endpoints()[i * sizeof(Endpoint)], sizeof(Endpoint));
  }
  return endpoints;
}

}  // namespace manyways
