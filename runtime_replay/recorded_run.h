#pragma once

#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "analysis/timeline/type_catalog.h"
#include "runtime_core/scenario/roster.h"
#include "runtime_core/scenario/scenario.h"
#include "runtime_core/trace/trace_reader.h"
#include "runtime_replay/recording_builds.h"

namespace manyways {

// A folder of traces, joined with the protocol that this program was linked with.
class RecordedRun {
 public:
  // `previous` is null, or an older build that has recorded a part, and must then outlive this object. Throws
  // InputError.
  explicit RecordedRun(const std::string& folder, const PreviousBuild* previous = nullptr);

  const std::string& folder() const { return folder_; }
  const TraceFolder& traces() const { return traces_; }
  const trace::Header& header() const { return traces_.header(); }
  const Scenario& scenario() const { return scenario_; }
  const PreviousBuild* previous() const { return previous_; }
  const RecordingBuilds& builds() const { return builds_; }
  // This build's types, and those that only the trace has.
  const TypeCatalog& types() const { return types_; }
  // Returns the scenario with the members that `process` began with, who are fewer if the cluster grew later, and with
  // the parameters that its build had.
  const Scenario& ScenarioOf(const trace::Header& process) const;
  // Returns notices for the user about the processes that recorded the run, one line each.
  std::vector<std::string> Notices() const;

  // Returns the members as the nodes of `process` knew them, with the parameters of `scenario`. Both must outlive
  // the result.
  std::unique_ptr<Roster> MakeRoster(const Scenario& scenario, const trace::Header& process) const;

 private:
  void AddScenarioOf(const trace::Header& process);
  // Returns them serialized, with the defaults of those that its build did not have.
  std::string ParamsOf(const trace::Header& process) const;
  void RequireFittingMembers(const trace::Header& header, const Scenario& scenario) const;
  config::Scenario StoredScenario(const Protocol& protocol) const;
  [[noreturn]] void Refuse(const std::string& cause) const;

  std::string folder_;
  TraceFolder traces_;
  Protocol protocol_ = DefineProtocol();
  Scenario scenario_;
  std::map<std::pair<uint32_t, std::string>, Scenario> other_scenarios_;  // By their `nodes` and `params`.
  std::map<uint64_t, const Scenario*> scenarios_by_process_;  // Only for the processes with one of the others.
  TypeCatalog types_;
  const PreviousBuild* previous_;
  RecordingBuilds builds_;
};

}  // namespace manyways
