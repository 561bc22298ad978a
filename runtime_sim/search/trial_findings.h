#pragma once

#include <string>

#include "runtime_sim/search/trial.pb.h"

namespace manyways {

// Returns the name of the finding's kind, as a summary has it.
std::string KindOf(const search::Finding& finding);

// Returns a text that is equal for findings which have the same cause, as far as that can be told.
std::string CauseOf(const search::Finding& finding);

// Describes the finding, for the comment at the top of its scenario.
std::string HeadlineOf(const search::Finding& finding);

}  // namespace manyways
