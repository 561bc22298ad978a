#include "tests/conformance/cases.h"
#include "tests/conformance/conformance.pb.h"

namespace {

void Check(const conformance::CaseParams& params) {
  if (params.word() == "taboo") throw manyways::BadParam("word", "must not be said");
}

}  // namespace

manyways::Protocol manyways::DefineProtocol() {
  Protocol protocol("conformance");
  protocol.SetParams<conformance::CaseParams, Check>();
  conformance::AddEnvironmentCases(protocol);
  conformance::AddCheckpointCases(protocol);
  conformance::AddConnectionCases(protocol);
  conformance::AddDiskCases(protocol);
  conformance::AddFailureCases(protocol);
  conformance::AddFaultCases(protocol);
  conformance::AddLifeCases(protocol);
  conformance::AddMessageCases(protocol);
  conformance::AddObservingCases(protocol);
  conformance::AddStreamCases(protocol);
  conformance::AddTaskCases(protocol);
  conformance::AddTimerCases(protocol);
  return protocol;
}
