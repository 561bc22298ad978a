#include "api/linearizability/linearizable.h"
#include "api/manyways.h"
#include "protocols/raft/client.h"
#include "protocols/raft/operator.h"
#include "protocols/raft/properties.h"
#include "protocols/raft/redis_client.h"
#include "protocols/raft/server.h"

namespace {

// Only clients publish operations, so a replay can check linearizability without the servers' traces.
class LinearizableStore : public manyways::Linearizable<manyways::KeyValueModel> {
 public:
  bool MayBeClient(manyways::Address node) const override { return raft::IsClient(node); }
};

}  // namespace

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("raft")
      .SetParams<raft::RaftParams>()
      .AddRole<raft::Server>("server")
      .AddRole<raft::Client>("client")
      .AddRole<raft::RedisClient>("redis_client")
      .AddRole<raft::Operator>("operator")
      .Always<raft::OneLeaderATerm>("one_leader_a_term")
      .Always<raft::LogsMatch>("logs_match")
      .Always<raft::NoCommittedEntryLost>("no_committed_entry_lost")
      .Always<LinearizableStore>("linearizable")
      .Eventually<raft::Progress>("progress")
      .Sometimes<raft::Happened<raft::CutItsLog>>("log_cut")
      .Sometimes<raft::Happened<raft::InstalledSnapshot>>("snapshot_installed")
      .Sometimes<raft::Happened<raft::RecognisedRetry>>("retry_recognised")
      .Sometimes<raft::Happened<raft::LostItsQuorum>>("quorum_lost")
      .Sometimes<raft::MembershipExercised>("membership_exercised");
}
