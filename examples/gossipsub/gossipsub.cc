#include "api/manyways.h"
#include "examples/gossipsub/router.h"
#include "examples/gossipsub/scorekeeper.h"

namespace gossipsub {
namespace {

void Check(const GossipsubParams& params) {
  if (params.d() < params.d_low() || params.d() > params.d_high()) {
    throw manyways::BadParam("d", "must be from d_low to d_high");
  }
  if (params.mcache_gossip() > params.mcache_len()) throw manyways::BadParam("mcache_gossip", "is over mcache_len");
}

}  // namespace
}  // namespace gossipsub

// The two roles run the same code. They let a scenario give each kind of node its own links.
manyways::Protocol manyways::DefineProtocol() {
  return Protocol("gossipsub")
      .SetParams<gossipsub::GossipsubParams, gossipsub::Check>()
      .AddRole<gossipsub::Router>("home")
      .AddRole<gossipsub::Router>("data_centre")
      .SetPadding<gossipsub::Block>([](const gossipsub::Block& block) -> uint64_t { return block.bytes(); })
      .AddObserver<gossipsub::Scorekeeper>();
}
