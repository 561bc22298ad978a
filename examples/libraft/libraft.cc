#include "api/linearizability/linearizable.h"
#include "api/manyways.h"
#include "examples/libraft/client.h"
#include "examples/libraft/properties.h"
#include "examples/libraft/server.h"

namespace {

void CheckParams(const libraft::LibraftParams& params) {
  if (params.heartbeat_milliseconds() >= params.election_milliseconds()) {
    throw manyways::BadParam("heartbeat_milliseconds", "must be less than election_milliseconds");
  }
}

}  // namespace

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("libraft")
      .SetParams<libraft::LibraftParams, CheckParams>()
      .AddRole<libraft::Server>("server")
      .AddRole<libraft::Client>("client")
      .Always<libraft::OneLeaderATerm>("one_leader_a_term")
      .Always<libraft::CommittedEntriesKept>("committed_entries_kept")
      .Always<libraft::SameCommands>("same_commands")
      .Always<libraft::NoShutdown>("no_shutdown")
      .Always<Linearizable<KeyValueModel>>("linearizable")
      .Eventually<libraft::Progress>("progress")
      .Sometimes<libraft::Happened<libraft::InstalledSnapshot>>("snapshot_installed")
      .Sometimes<libraft::Happened<libraft::AddedServer>>("server_added")
      .Sometimes<libraft::Happened<libraft::AssignedRole>>("role_assigned")
      .Sometimes<libraft::Happened<libraft::RemovedServer>>("server_removed")
      .Sometimes<libraft::Happened<libraft::TookOver>>("leadership_transferred");
}
