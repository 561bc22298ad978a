#pragma once

#include <string_view>

#include "api/time.h"
#include "runtime_core/program/command_line.h"
#include "runtime_core/scenario/scenario.h"

namespace manyways {

// Throws InputError, which names the flag, unless `value` is a duration of at least `least`.
Duration DurationOfFlag(std::string_view flag, std::string_view value, Duration least = Duration::zero());

// Adds what --set, --nodes, --duration and --seed say.
void AddSettings(const CommandLine& command_line, ScenarioSource& source);

}  // namespace manyways
