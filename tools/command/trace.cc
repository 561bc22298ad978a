// manyways trace: what a folder of traces holds, without the protocol's binary.

#include <fmt/format.h>
#include <gflags/gflags.h>

#include <map>
#include <set>
#include <sstream>
#include <stdexcept>

#include "runtime_core/errors.h"
#include "runtime_core/input/duration_text.h"
#include "runtime_core/input/member_list.h"
#include "runtime_core/input/printable.h"
#include "runtime_core/input/suggestion.h"
#include "runtime_core/trace/header.h"
#include "tools/command/json_flag.h"
#include "tools/command/subcommand.h"
#include "tools/command/trace/dump.h"
#include "tools/command/trace/inventory.h"
#include "tools/command/trace/scenario_file.h"

DEFINE_string(node, "", "for dump: only the events of these nodes, as in 0-2,5");
DEFINE_string(type, "", "for dump: only the events that take or send one of these types, as in Vote,RequestVote");
DEFINE_string(since, "", "for dump: only the events from this time on, as in 2.5s");
DEFINE_string(until, "", "for dump: only the events up to this time");
DEFINE_uint32(scale, 1, "for scenario: so many nodes for each recorded one");

namespace manyways {
namespace {

const std::map<std::string, std::set<std::string>> kFlagsOfVerb = {{"dump", {"json", "node", "type", "since", "until"}},
                                                                   {"info", {"json"}},
                                                                   {"scenario", {"scale"}},
                                                                   {"verify", {"json"}}};

void CheckUsage(const CommandLine& command_line) {
  const std::vector<std::string>& words = command_line.arguments();
  if (words.empty()) throw InputError("give info, verify, dump or scenario, and the folder that --record wrote");
  const std::string& verb = words.front();
  if (!kFlagsOfVerb.contains(verb)) {
    throw InputError(fmt::format("{}: is none of info, verify, dump and scenario{}", Printable(verb),
                                 DidYouMean(verb, {"info", "verify", "dump", "scenario"})));
  }
  if (words.size() != (verb == "scenario" ? 3 : 2)) {
    throw InputError(fmt::format("{}: give the folder that --record wrote{}", verb,
                                 verb == "scenario" ? ", and the file to write" : ""));
  }
  for (const auto& [other, flags] : kFlagsOfVerb) {
    for (const std::string& flag : flags) {
      if (command_line.ValuesOf(flag).empty() || kFlagsOfVerb.at(verb).contains(flag)) continue;
      throw InputError(fmt::format("--{}: is not for {}", flag, verb));
    }
  }
}

Time TimeFromFlag(std::string_view flag, const std::string& text, Time usual) {
  if (text.empty()) return usual;
  if (const std::optional<Duration> time = ParseDuration(text)) return Time(*time);
  throw InputError(fmt::format("--{}: {} is not a time such as 2.5s", flag, Quoted(text)));
}

DumpFilter FilterFromFlags(const CommandLine& command_line, const TraceFolder& traces, const TypeCatalog& types) {
  DumpFilter filter{.since = TimeFromFlag("since", FLAGS_since, Time()),
                    .until = TimeFromFlag("until", FLAGS_until, Time::max())};
  if (filter.until < filter.since) throw InputError("--until: is before --since");
  std::string_view flag = "node";
  try {
    for (const std::string& list : command_line.ValuesOf(flag)) {
      for (const uint32_t member : ParseMemberList(list, CountMembers(traces.header()))) filter.members.insert(member);
    }
    for (const std::string& list : command_line.ValuesOf(flag = "type")) {
      std::istringstream names(list);
      for (std::string name; std::getline(names >> std::ws, name, ',');) filter.types.insert(types.Find(name));
    }
  } catch (const std::invalid_argument& cause) {
    throw InputError(fmt::format("--{}: {}", flag, cause.what()));
  }
  return filter;
}

int RunTrace(const CommandLine& command_line) {
  CheckUsage(command_line);
  const std::vector<std::string>& words = command_line.arguments();
  const TraceFolder traces = OpenTraceFolder(words[1]);
  if (words[0] == "dump") {
    const TypeCatalog types(traces);
    Dump(traces, types, FilterFromFlags(command_line, traces, types), FLAGS_json);
  } else if (words[0] == "scenario") {
    WriteScenario(traces, FLAGS_scale, words[2]);
  } else if (words[0] == "info") {
    PrintInfo(traces, TakeInventory(traces), FLAGS_json);
  } else {
    const Inventory inventory = TakeInventory(traces);
    PrintVerdict(inventory, FLAGS_json);
    if (!inventory.gaps.empty()) return kExitFinding;
  }
  return kExitOk;
}

}  // namespace

const Subcommand kTraceCommand = {
    .name = "trace",
    .arguments = "info|verify|dump FOLDER [FLAGS], or trace scenario FOLDER FILE [--scale=N]",
    .purpose = "Describes, checks or prints a recording, or derives a scenario from it.",
    .source = __FILE__,
    .run = RunTrace,
    .takes_json = true,
};

}  // namespace manyways
