#pragma once

#include <cstdint>
#include <string>

#include "analysis/timeline/survey.h"
#include "runtime_core/scenario/scenario.pb.h"
#include "runtime_core/trace/header.pb.h"

namespace manyways {

// Returns a scenario with the recorded members, parameters and limits, and with the loss rate and disk sync time that
// the survey measured. The scenario has no delays, no faults, and no steps that start or crash nodes. Each recorded
// member becomes `scale` members.
config::Scenario BaseScenarioOf(const trace::Header& header, const Survey& survey, uint32_t scale = 1);

// Adds a one-way partition to `scenario` for each outage that ends after `zero`. Its times are relative to `zero`.
void AddOutages(const trace::Header& header, const Survey& survey, Time zero, uint32_t scale,
                config::Scenario& scenario);

struct DerivedScenario {
  config::Scenario config;
  // The delay matrix as CSV, to be written to the file that `config` names. Empty if no file is needed.
  std::string matrix;
};

// Returns a scenario for the whole recorded incident: BaseScenarioOf() plus the delays, CPU costs, starts, crashes and
// outages. The `scale` copies of a member are on that member's site, and start, crash and are partitioned when that
// member was.
DerivedScenario DeriveScenario(const trace::Header& header, const Survey& survey, uint32_t scale,
                               const std::string& matrix_file);

}  // namespace manyways
