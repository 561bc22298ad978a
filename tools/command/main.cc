// The manyways command, whose subcommands do the tasks that need no protocol to be linked in.

#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <string>
#include <vector>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/suggestion.h"
#include "runtime_core/cli/loading_status.h"
#include "runtime_core/cli/program.h"
#include "tools/command/subcommand.h"

namespace manyways {
namespace {

const std::array kSubcommands = {&kCheckCommand,   &kClusterCommand, &kCompareCommand, &kGridCommand, &kKeyCommand,
                                 &kNetworkCommand, &kNewCommand,     &kTraceCommand,   &kViewCommand};

std::string Overview() {
  std::string text = "Usage: manyways COMMAND [--help], or manyways --version\n\nCommands:";
  for (const Subcommand* command : kSubcommands)
    text += fmt::format("\n  {:<8} {}", command->name, command->usage.purpose);
  return text + "\n\nExamples:\n  manyways new gossip\n  manyways trace info traces";
}

const Subcommand& Find(std::string_view name) {
  std::vector<std::string> names;
  for (const Subcommand* command : kSubcommands) {
    if (names.emplace_back(command->name) == name) return *command;
  }
  throw InputError(fmt::format("{}: unknown command{}\n{}", Printable(name), DidYouMean(name, names), Overview()));
}

int Dispatch(std::vector<char*> words) {
  if (words.size() < 2) throw InputError(Overview());
  const std::string_view name = words[1];
  if (name == "--help" || name == "-h" || name == "help") {
    fmt::print("{}\n", Overview());
    return kExitOk;
  }
  if (name == "--version") {
    fmt::print("{}", VersionText());
    return kExitOk;
  }
  const Subcommand& command = Find(name);
  words.erase(words.begin() + 1);
  const CommandLine command_line(static_cast<int>(words.size()), words.data(), command.usage, command.name);
  if (command_line.answer().empty()) return command.run(command_line);
  fmt::print("{}", command_line.answer());
  return kExitOk;
}

}  // namespace
}  // namespace manyways

int main(int argc, char** argv) {
  try {
    manyways::WatchLoading();
    const int status = manyways::Dispatch({argv, argv + argc});
    if (std::fflush(stdout) != 0) throw manyways::EnvironmentError("cannot write to standard output");
    return status;
  } catch (...) {
    const manyways::ProgramError error = manyways::DescribeCurrentError();
    fmt::print(stderr, "{}\n", error.message);
    return error.status;
  }
}
