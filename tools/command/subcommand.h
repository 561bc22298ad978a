#pragma once

#include <span>
#include <string_view>

#include "runtime_core/program/command_line.h"

namespace manyways {

// One job of the manyways command. To add one, define it in a file of its own, with its flags, and list it in main.cc.
struct Subcommand {
  std::string_view name;
  std::string_view arguments;
  std::string_view purpose;
  std::string_view source;  // __FILE__, by which its flags are known.
  // Returns the exit status, or throws InputError or EnvironmentError.
  int (*run)(const CommandLine& command_line);
  std::span<const CommandLine::SharedFlag> shared_flags = {};  // See shared_flags.h.
};

extern const Subcommand kCheckCommand;
extern const Subcommand kClusterCommand;
extern const Subcommand kCompareCommand;
extern const Subcommand kGridCommand;
extern const Subcommand kKeyCommand;
extern const Subcommand kNetworkCommand;
extern const Subcommand kTraceCommand;
extern const Subcommand kViewCommand;

}  // namespace manyways
