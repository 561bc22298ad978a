#include "runtime_core/program/flag_values.h"

#include <fmt/format.h>

#include <optional>
#include <string>

#include "runtime_core/errors.h"
#include "runtime_core/input/duration_text.h"
#include "runtime_core/input/printable.h"

namespace manyways {

Duration DurationOfFlag(std::string_view flag, std::string_view value, Duration least) {
  const std::optional<Duration> duration = ParseDuration(value);
  if (!duration) throw InputError(fmt::format("--{}: {} is not a time such as 2.5s", flag, Quoted(value)));
  if (*duration < least) throw InputError(fmt::format("--{}: must be at least {}", flag, FormatDuration(least)));
  return *duration;
}

void AddSettings(const CommandLine& command_line, ScenarioSource& source) {
  for (const std::string& assignments : command_line.ValuesOf("set")) {
    source.settings.push_back({.flag = "--set", .path = "", .value = assignments});
  }
  for (const std::string name : {"nodes", "duration", "seed"}) {
    for (const std::string& value : command_line.ValuesOf(name)) {
      source.settings.push_back({.flag = "--" + name, .path = name, .value = value});
    }
  }
}

}  // namespace manyways
