// A key-value store without replicas. Its keepers and clients use the API as a protocol does, and its inspector calls
// what they have no use for.

#include "api/manyways.h"
#include "tests/compatibility/release1/program/client.h"
#include "tests/compatibility/release1/program/codec.h"
#include "tests/compatibility/release1/program/inspector.h"
#include "tests/compatibility/release1/program/keeper.h"
#include "tests/compatibility/release1/program/observers.h"

namespace archive {
namespace {

void CheckParams(const ArchiveParams& params) {
  if (params.keys().empty()) throw manyways::BadParam("keys", "needs at least one letter");
}

}  // namespace
}  // namespace archive

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("archive")
      .SetParams<archive::ArchiveParams, archive::CheckParams>()
      .AddRole<archive::Keeper>("keeper")
      .AddRole<archive::Inspector>("inspector")
      .AddRole<archive::Client>("client")
      .SetCodec<archive::LetterCodec>()
      .AddObserver<archive::Census>()
      .Always<archive::ClientsAgree>("linearizable")
      .Eventually<archive::Served>("served")
      .Sometimes<archive::TimedOut>("timed_out");
}
