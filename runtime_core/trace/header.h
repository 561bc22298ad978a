#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "api/address.h"
#include "runtime_core/scenario/roster.h"
#include "runtime_core/trace/header.pb.h"

namespace manyways {

// Returns the header for the process `host`, one of `hosts`. On sockets, the caller also sets `clock_origin` and
// `codec`.
trace::Header MakeTraceHeader(const Roster& roster, std::string_view runtime, std::string_view host,
                              const std::vector<std::string>& hosts);

// Returns the build id of the protocol in this program, or an empty string if it is not known.
std::string_view OwnBuildId();
// Fills in the types and their descriptors.
void DescribeTypes(const internal::ProtocolSpec& protocol, trace::Header& header);

uint32_t CountMembers(const trace::Header& header);
// Both return an empty string if the header lacks the information.
std::string_view RoleOf(const trace::Header& header, uint32_t member);
std::string_view HostOf(const trace::Header& header, uint32_t member);
// Whether `member` may run on `host`. Only a deployment's header can rule that out.
bool MayRunOn(const trace::Header& header, uint32_t member, std::string_view host);
// Whether every member that may run on the header's host offers checkpoints.
bool CanCheckpointAll(const trace::Header& header);

// Returns the members' endpoints, or an empty vector if they were made up.
std::vector<Endpoint> EndpointsOf(const trace::Header& header);

// Returns the members as the header's process knew them. `scenario` must outlive the result.
std::unique_ptr<Roster> RosterFrom(const Scenario& scenario, const trace::Header& header);

// In the `parts` of a deployment's header, a member that has no host.
inline constexpr uint32_t kNoHost = UINT32_MAX;
// The host of a run on sockets that has no cluster file.
inline constexpr std::string_view kLoneHost = "local";

// Returns the part of a scenario on which all processes of one run must agree. Each may stop at a different time.
config::Scenario SharedPartOf(config::Scenario scenario);
// Returns an empty string if the two processes can belong to one run, and otherwise the difference, such as "another
// scenario". Within the run of a cluster, the hosts, their addresses and their members may change, and `nodes` may
// grow. So may the parameters change, as they do with a new build.
std::string_view DifferenceOfRuns(const trace::Header& one, const trace::Header& other);
// Adds to `run` the members and hosts that only `process` knows of, and places the process's own members on its host.
void AddToRun(const trace::Header& process, trace::Header& run);

}  // namespace manyways
