// A command-line client for protocols/raft. It runs the scenario's last member, which must be a client, and hands that
// its operations.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gflags/gflags.h>

#include <iostream>
#include <iterator>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "base/errors.h"
#include "base/text/printable.h"
#include "base/text/text_encoding.h"
#include "protocols/raft/raft.pb.h"
#include "protocols/raft/store.h"
#include "runtime_core/cli/command_line.h"
#include "runtime_core/cli/program.h"
#include "runtime_net/service.h"

DEFINE_string(scenario, "", "the servers' scenario");
DEFINE_string(cluster, "", "the servers' cluster file");
DEFINE_string(host, "client", "the host in it that has the last member");
DEFINE_string(key_file, "", "the servers' key");
DEFINE_string(second_key_file, "", "another key that the servers may use, while they change their key");
DEFINE_string(record, "", "a folder to record a trace in");
DEFINE_string(timeout, "10s", "how long to wait for each answer");

namespace {

using manyways::Completion;
using manyways::Invocation;
using Words = std::vector<std::string>;

constexpr const char* kOperations = "get KEY | put KEY VALUE | append KEY VALUE | cas KEY OLD NEW";

// `place` begins an error.
Invocation Parse(const Words& words, std::string_view place) {
  Invocation operation;
  if (words.size() == 3 && (words[0] == "put" || words[0] == "append")) {
    operation.set_function(words[0] == "put" ? Invocation::WRITE : Invocation::APPEND);
  } else if (words.size() == 4 && words[0] == "cas") {
    operation.set_function(Invocation::COMPARE_AND_SET);
    operation.set_expected(words[2]);
  } else if (words.size() != 2 || words[0] != "get") {
    const std::string text = manyways::Quoted(fmt::to_string(fmt::join(words, " ")));
    throw manyways::InputError(fmt::format("{}{} is none of: {}", place, text, kOperations));
  }
  operation.set_key(words[1]);
  if (words.size() > 2) operation.set_value(words.back());
  if (raft::IsTooLarge(operation)) {
    throw manyways::InputError(
        fmt::format("{}a key and its values may take {} bytes at most", place, raft::kMostBytes));
  }
  return operation;
}

// Prints the value that was read, or "ok", "failed" or "unknown". Returns the exit status.
int Run(manyways::Service& service, const Invocation& operation, manyways::Duration timeout) {
  const manyways::Address client = service.LocalMembers().back();
  const auto done = service.Ask<Completion>(client, operation, timeout).get();
  const auto say = [](const std::string& text, int status) {
    std::cout << manyways::Printable(text) << "\n" << std::flush;
    return status;
  };
  if (!done || done->outcome() == Completion::UNKNOWN) return say("unknown", manyways::kExitEnvironment);
  if (done->outcome() == Completion::FAILED) return say("failed", manyways::kExitFinding);
  return say(operation.function() == Invocation::READ ? done->value() : "ok", manyways::kExitOk);
}

int Serve(const manyways::CommandLine& command_line) {
  if (FLAGS_scenario.empty() || FLAGS_cluster.empty())
    throw manyways::InputError("give --scenario and --cluster; see --help");
  const manyways::Duration timeout = manyways::DurationOfFlag("timeout", FLAGS_timeout, std::chrono::milliseconds(1));
  manyways::Service service(manyways::DefineProtocol(), {.scenario_file = FLAGS_scenario,
                                                         .deployment = {.cluster = FLAGS_cluster,
                                                                        .host = FLAGS_host,
                                                                        .key_file = FLAGS_key_file,
                                                                        .record = FLAGS_record,
                                                                        .second_key_file = FLAGS_second_key_file}});
  if (service.LocalMembers().empty()) throw manyways::InputError("--host: it has no member");
  if (!command_line.arguments().empty()) return Run(service, Parse(command_line.arguments(), ""), timeout);
  int status = manyways::kExitOk;
  std::string line;
  for (size_t number = 1; std::getline(std::cin, line); ++number) {
    if (number == 1 && line.starts_with(manyways::kUtf8Mark)) line.erase(0, manyways::kUtf8Mark.size());
    std::istringstream in(line);
    const Words words{std::istream_iterator<std::string>(in), {}};
    if (!words.empty())
      status = std::max(status, Run(service, Parse(words, fmt::format("input:{}: ", number)), timeout));
  }
  return status;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string arguments = std::string("[FLAGS] [") + kOperations + "]";
  const manyways::CommandLine command_line(
      argc, argv,
      {.arguments = arguments,
       .purpose = "Asks Raft's servers. Without an operation, it reads one from each line of its input.",
       .groups = {{"The servers", {"scenario", "cluster", "key_file", "second_key_file"}},
                  {"This client", {"host", "timeout", "record"}}},
       .examples = {"{} --scenario=service.txtpb --cluster=cluster.txtpb put colour blue"}});
  if (command_line.answer().empty()) return Serve(command_line);
  std::cout << command_line.answer();
  return manyways::kExitOk;
} catch (...) {
  const manyways::ProgramError error = manyways::DescribeCurrentError();
  std::cerr << error.message << "\n";
  return error.status;
}
