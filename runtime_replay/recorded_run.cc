#include "runtime_replay/recorded_run.h"

#include <fmt/format.h>

#include "base/errors.h"
#include "base/text/printable.h"
#include "formats/proto_text/proto_text.h"
#include "runtime_core/trace/header.h"

namespace manyways {
namespace {

trace::Header TypesOf(const Protocol& protocol) {
  trace::Header header;
  DescribeTypes(internal::SpecOf(protocol), header);
  return header;
}

// Returns the serialized defaults of the parameters that the recording build did not have.
std::string NewParams(const trace::Header& header, const google::protobuf::Message& prototype) {
  const std::unique_ptr<google::protobuf::Message> params(prototype.New());
  const ProtoTextReader sets_defaults(*params);
  const TypeCatalog recorded_types(header);
  const auto recorded = recorded_types.New(header.params_type());
  for (int i = 0; recorded != nullptr && i < params->GetDescriptor()->field_count(); ++i) {
    const google::protobuf::FieldDescriptor* const field = params->GetDescriptor()->field(i);
    if (recorded->GetDescriptor()->FindFieldByNumber(field->number()) != nullptr) {
      params->GetReflection()->ClearField(params.get(), field);
    }
  }
  return params->SerializePartialAsString();
}

}  // namespace

RecordedRun::RecordedRun(const std::string& folder, const PreviousBuild* previous)
    : folder_(folder),
      traces_(OpenTraceFolder(folder)),
      scenario_(protocol_, StoredScenario(protocol_), folder),
      types_(TypesOf(protocol_)),
      previous_(previous),
      builds_(traces_, previous) {
  types_.Add(traces_);
  RequireFittingMembers(header(), scenario_);
  for (const HostTrace& host : traces_.hosts) {
    for (const HostTrace::Process& process : host.processes) {
      AddScenarioOf(process.trace.header());
      RequireFittingMembers(process.trace.header(), ScenarioOf(process.trace.header()));
    }
  }
}

void RecordedRun::AddScenarioOf(const trace::Header& process) {
  config::Scenario own = scenario_.config();
  own.set_nodes(process.scenario().nodes());
  *own.mutable_roles() = process.scenario().roles();
  if (!builds_.IsForPrevious(process)) own.set_params(ParamsOf(process));
  if (own.nodes() == scenario_.config().nodes() && own.params() == scenario_.config().params()) return;
  const auto [place, is_new] = other_scenarios_.try_emplace({own.nodes(), own.params()}, protocol_, own, folder_);
  scenarios_by_process_[process.process()] = &place->second;
}

const Scenario& RecordedRun::ScenarioOf(const trace::Header& process) const {
  const auto other = scenarios_by_process_.find(process.process());
  return other != scenarios_by_process_.end() ? *other->second : scenario_;
}

std::string RecordedRun::ParamsOf(const trace::Header& process) const {
  const internal::TypeSpec& params = internal::SpecOf(protocol_).params;
  return (params.prototype != nullptr ? NewParams(process, params.prototype()) : "") + process.scenario().params();
}

void RecordedRun::RequireFittingMembers(const trace::Header& header, const Scenario& scenario) const {
  const uint32_t members = scenario.member_count();
  if (CountMembers(header) != members) Refuse("its roles do not fit its scenario");
  const size_t endpoints = EndpointsOf(header).size();
  if (endpoints != 0 && endpoints != members) Refuse("its endpoints do not fit its scenario");
  if (!header.parts().empty() && static_cast<uint32_t>(header.parts_size()) != members) {
    Refuse("its parts of the network do not fit its scenario");
  }
}

config::Scenario RecordedRun::StoredScenario(const Protocol& protocol) const {
  const internal::ProtocolSpec& spec = internal::SpecOf(protocol);
  if (header().protocol() != spec.name) {
    Refuse(fmt::format("this is a trace of {}, not of {}", Printable(header().protocol()), spec.name));
  }
  if (header().codec() && spec.codec.create == nullptr) Refuse("the trace needs a codec that this build lacks");
  config::Scenario stored = header().scenario();
  stored.set_params(ParamsOf(header()));
  // The observers are this build's, so they get its parameters if it has recorded any part.
  for (const HostTrace& host : traces_.hosts) {
    for (const HostTrace::Process& process : host.processes) {
      if (process.trace.header().build_id() == OwnBuildId()) stored.set_params(ParamsOf(process.trace.header()));
    }
  }
  return stored;
}

std::vector<std::string> RecordedRun::Notices() const {
  bool addresses_differ = false;
  for (const HostTrace& host : traces_.hosts) {
    for (const HostTrace::Process& process : host.processes) {
      const trace::Header& own = process.trace.header();
      addresses_differ = addresses_differ || own.endpoints() != header().endpoints();
    }
  }
  std::vector<std::string> notices;
  if (addresses_differ)
    notices.emplace_back("its processes had different addresses for a member; each replays with its own");
  notices.insert(notices.end(), builds_.notices().begin(), builds_.notices().end());
  return notices;
}

std::unique_ptr<Roster> RecordedRun::MakeRoster(const Scenario& scenario, const trace::Header& process) const {
  auto roster = RosterFrom(scenario, process);
  roster->seed = scenario_.config().seed();
  roster->population = process.scenario().nodes();
  return roster;
}

void RecordedRun::Refuse(const std::string& cause) const { throw InputError(Printable(folder_) + ": " + cause); }

}  // namespace manyways
