#pragma once

#include <string>

#include "runtime_core/observing/summary.h"

namespace manyways {

// Formats the summary for scripts. docs/running.md lists the keys.
std::string SummaryAsJson(const Summary& summary);

// Formats the summary for people.
std::string SummaryAsText(const Summary& summary);

// Returns one line for each finding and each gap in a trace, or an empty string. A sweep's failed seeds are left out,
// because the sweep prints each with FailedSeedAsText() as it finds it.
std::string FindingsAsText(const Summary& summary);
std::string DivergenceAsText(const Summary::Replay::Divergence& divergence);
std::string FailedSeedAsText(const Summary::Sweep::FailedSeed& failure);
std::string ExploredCauseAsText(const Summary::Exploration::Cause& cause);

// Formats the summary as JUnit's XML, for a CI system: a test case for each property, and one for the runs themselves.
std::string SummaryAsJunit(const Summary& summary);

}  // namespace manyways
