#include "runtime_sim/search/draft.h"

#include <glog/logging.h>

#include "runtime_core/scenario/duration_proto.h"
#include "runtime_core/scenario/scenario_text.h"
#include "runtime_sim/faults/fault_plan.h"

namespace manyways {

Draft Draft::Of(const Scenario& scenario, const std::filesystem::path& folder) {
  Draft draft{scenario.config()};
  if (scenario.params() != nullptr) draft.params_prototype = &scenario.protocol().params.prototype();
  config::Scenario& config = draft.config;
  config.clear_random_faults();
  config.clear_faults();
  for (const Fault& fault : PlanFaults(scenario)) {
    if (!fault.is_scheduled) *config.add_faults() = fault.config;
  }
  if (const auto healed_at = scenario.healed_at()) *config.mutable_heal_at() = ToProto(healed_at->time_since_epoch());
  // The shrinker tries other seeds, which would choose other members.
  config.clear_stay_broken();
  if (const std::vector<uint32_t>& broken = scenario.broken_members(); !broken.empty()) {
    config.add_stay_broken()->mutable_nodes()->Assign(broken.begin(), broken.end());
  }

  const auto from_folder = [&](const std::string& file) { return std::filesystem::proximate(file, folder).string(); };
  if (config.network().has_file()) config.mutable_network()->set_file(from_folder(config.network().file()));
  if (config.churn().has_trace()) {
    config::Churn::Trace& trace = *config.mutable_churn()->mutable_trace();
    trace.set_file(from_folder(trace.file()));
    trace.clear_contents();
  }
  return draft;
}

std::unique_ptr<google::protobuf::Message> Draft::Params() const {
  if (params_prototype == nullptr) return nullptr;
  std::unique_ptr<google::protobuf::Message> params(params_prototype->New());
  CHECK(params->ParseFromString(config.params())) << "a checked scenario has unreadable parameters";
  return params;
}

std::string Draft::Text() const { return PrintScenario(config, Params().get()); }

}  // namespace manyways
