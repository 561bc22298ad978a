#include "tests/docs/gossip.h"

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("gossip")
      .SetParams<gossip::GossipParams>()
      .AddRole<gossip::Server>("server")
      .AddRole<gossip::Client>("client")
      .Always<gossip::OneLeader>("one_leader");
}
