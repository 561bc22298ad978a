// A program that embeds the runtime. It appends a letter to a value in the first keeper, and prints the value.
//
//   archive_host SCENARIO CLUSTER HOST KEY_FILE DISK_FOLDER TRACE_FOLDER METRICS_PORT

#include <exception>
#include <future>
#include <iostream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "api/manyways.h"
#include "runtime_core/errors.h"
#include "runtime_net/options.h"
#include "runtime_net/service.h"
#include "tests/compatibility/release1/program/messages.h"
#include "tests/compatibility/release1/program/require.h"

namespace archive {
namespace {

using manyways::Service;

static_assert(Service::kMaxOpenRequests >= 65536);

void RunToTheScenariosEnd() {
  Service service(manyways::DefineProtocol(), {.scenario = "nodes: 2 duration: '10ms'"});
  const manyways::Summary summary = service.Wait();
  Require(!service.IsRunning() && summary.runtime == "net" && summary.reported.at("starts") == 2);
  Require(!service.Ask<Pong>(Address::Member(0), Ping{1}, 1h).get());
}

std::string AppendAndRead(Service& service, Address keeper) {
  Invocation request;
  request.set_key("a");
  request.set_function(Invocation::APPEND);
  request.set_value("x");
  std::promise<Result<Completion>> appended;
  service.Ask<Completion>(keeper, request, 1min,
                          [&](Result<Completion> reply) { appended.set_value(std::move(reply)); });
  Require(appended.get_future().get().value().outcome() == Completion::OK);

  request.set_function(Invocation::READ);
  std::future<Result<Completion>> read = service.Ask<Completion>(keeper, request, 1min);
  return read.get().value().value();
}

manyways::ExitStatus Serve(const std::vector<std::string>& words) {
  if (words.size() != 7) throw manyways::InputError("it takes seven arguments");
  const manyways::DeploymentOptions deployment{.cluster = words[1],
                                               .host = words[2],
                                               .key_file = words[3],
                                               .disk = words[4],
                                               .metrics = words[6],
                                               .record = words[5],
                                               .record_budget = 1 << 20};
  const Service::Options options{
      .scenario_file = words[0], .overrides = "seed=9,duration=1d", .deployment = deployment};
  Service service(manyways::DefineProtocol(), options);
  const std::vector<Address> members = service.LocalMembers();
  Require(service.IsRunning());
  Require(Throws<std::invalid_argument>([&] { service.Ask<Pong>(Address::Host(), Ping{1}, 1s); }));
  Require(!service.Ask<Pong>(members[0], Ping{Ping::kIgnored}, 1ms).get());

  const std::string value = AppendAndRead(service, members[0]);
  std::cout << members[0] << " at " << service.EndpointOf(members[0]) << " has " << value << "\n";

  const manyways::Summary summary = service.Stop();
  Require(summary.seed == 9 && summary.recording.value().bytes > 0 && summary.recording.value().stopped.empty());
  return summary.HasFinding() ? manyways::kExitFinding : manyways::kExitOk;
}

int Fail(const std::exception& error, manyways::ExitStatus status) {
  std::cerr << error.what() << "\n";
  return status;
}

}  // namespace
}  // namespace archive

int main(int argc, char** argv) try {
  archive::RunToTheScenariosEnd();
  return archive::Serve({argv + 1, argv + argc});
} catch (const manyways::InputError& error) {
  return archive::Fail(error, manyways::kExitBadInput);
} catch (const manyways::EnvironmentError& error) {
  return archive::Fail(error, manyways::kExitEnvironment);
} catch (const std::exception& error) {
  return archive::Fail(error, manyways::kExitFinding);
}
