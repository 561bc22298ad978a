#include "runtime_core/trace/header.h"

#include <fmt/format.h>
#include <google/protobuf/descriptor.pb.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <set>

#include "base/entropy.h"
#include "runtime_core/scenario/growth.h"
#include "runtime_core/trace/members_changed.h"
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

bool IsOfACluster(const trace::Header& header) {
  return header.runtime() == "net" && (header.hosts_size() != 1 || header.hosts(0) != kLoneHost);
}

}  // namespace

std::string_view OwnBuildId() { return &kManywaysBuildId != nullptr ? kManywaysBuildId : ""; }

void DescribeTypes(const internal::ProtocolSpec& protocol, trace::Header& header) {
  std::vector<internal::TypeSpec> types = protocol.types;
  for (const auto& more : {protocol.own_types, internal::KnownReplies(), internal::KnownFacts()}) {
    types.insert(types.end(), more.begin(), more.end());
  }
  internal::AddTypes(StreamMessages(), types);
  internal::AddTypes(MessageList<MembersChanged>(), types);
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
    entry.set_is_padded(protocol.FindPadding(type.number) != nullptr);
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
  scenario.clear_cpu_costs();
  scenario.clear_streams();
  return scenario;
}

std::string_view DifferenceOfRuns(const trace::Header& one, const trace::Header& other) {
  if (one.protocol() != other.protocol()) return "another protocol";
  if (one.runtime() != other.runtime()) return "another runtime";
  const bool may_change = IsOfACluster(one) && IsOfACluster(other);
  if (!may_change && !std::ranges::equal(one.hosts(), other.hosts())) return "other hosts";
  const uint32_t nodes =
      may_change && CanGrow(one.scenario()) ? std::max(one.scenario().nodes(), other.scenario().nodes()) : 0;
  const auto shared_part = [&](const trace::Header& header) {
    config::Scenario scenario = SharedPartOf(GrownTo(nodes, header.scenario()));
    if (may_change) scenario.clear_params();
    return scenario.SerializeAsString();
  };
  return shared_part(one) == shared_part(other) ? "" : "another scenario";
}

void AddToRun(const trace::Header& process, trace::Header& run) {
  if (!IsOfACluster(process)) return;
  if (CountMembers(process) > CountMembers(run)) {
    run.mutable_scenario()->set_nodes(process.scenario().nodes());
    *run.mutable_scenario()->mutable_roles() = process.scenario().roles();
    *run.mutable_roles() = process.roles();
  }
  const std::vector<Endpoint> known = EndpointsOf(run);
  if (run.endpoints().size() < process.endpoints().size()) run.mutable_endpoints()->resize(process.endpoints().size());
  for (size_t member = 0; member < process.endpoints().size() / sizeof(Endpoint); ++member) {
    if (member < known.size() && known[member] != Endpoint()) continue;
    const size_t at = member * sizeof(Endpoint);
    run.mutable_endpoints()->replace(at, sizeof(Endpoint), process.endpoints(), at, sizeof(Endpoint));
  }

  std::map<std::string, uint32_t, std::less<>> places;
  for (int place = 0; place < run.hosts_size(); ++place) places.emplace(run.hosts(place), place);
  for (const std::string& host : process.hosts()) {
    if (places.emplace(host, run.hosts_size()).second) run.add_hosts(host);
  }
  for (int member = 0; member < process.parts_size(); ++member) {
    if (member == run.parts_size()) run.add_parts(kNoHost);
    const auto place = places.find(HostOf(process, member));
    if (place != places.end() && (place->first == process.host() || run.parts(member) == kNoHost)) {
      run.set_parts(member, place->second);
    }
  }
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
  return header.runtime() != "net" || header.parts().empty() || HostOf(header, member) == host;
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

std::unique_ptr<Roster> RosterFrom(const Scenario& scenario, const trace::Header& header) {
  const auto part_of = [parts = header.parts()](uint32_t member) { return parts[static_cast<int>(member)]; };
  return std::make_unique<Roster>(scenario, EndpointsOf(header),
                                  header.parts().empty() ? nullptr : Roster::PartOf(part_of));
}

std::vector<Endpoint> EndpointsOf(const trace::Header& header) {
  std::vector<Endpoint> endpoints(header.endpoints().size() / sizeof(Endpoint));
  for (size_t i = 0; i < endpoints.size(); ++i) {
    std::memcpy(static_cast<void*>(&endpoints[i]), &header.endpoints()[i * sizeof(Endpoint)], sizeof(Endpoint));
  }
  return endpoints;
}

}  // namespace manyways
