#pragma once

// A case is a small role that logs what happens to it. TOPIC_cases.cc holds a topic's roles, and TOPIC_test.py says
// what they must log in every runtime. A new topic adds those two files, a line here and a line in conformance.cc.

#include "api/manyways.h"

namespace conformance {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::MessageList;
using manyways::Node;
using manyways::Protocol;

void AddCheckpointCases(Protocol& protocol);
void AddConnectionCases(Protocol& protocol);
void AddDiskCases(Protocol& protocol);
void AddEnvironmentCases(Protocol& protocol);
void AddFailureCases(Protocol& protocol);
void AddFaultCases(Protocol& protocol);
void AddLifeCases(Protocol& protocol);
void AddMessageCases(Protocol& protocol);
void AddObservingCases(Protocol& protocol);
void AddStreamCases(Protocol& protocol);
void AddTaskCases(Protocol& protocol);
void AddTimerCases(Protocol& protocol);

}  // namespace conformance
