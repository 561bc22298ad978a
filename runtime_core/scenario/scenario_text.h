#pragma once

#include <string>

#include "runtime_core/scenario/scenario.pb.h"

namespace manyways {

// As a file has it. `params` stands in for the field of that name, and may be null.
std::string PrintScenario(config::Scenario config, const google::protobuf::Message* params);

}  // namespace manyways
