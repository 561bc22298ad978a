#pragma once

#include <string>

#include "runtime_replay/replayer.h"

namespace manyways {

// Takes commands from the file `script` or, if that is empty, from standard input. Returns the exit status. Unless they
// come from a terminal, a wrong one throws InputError.
int Debug(const RecordedRun& run, const ReplayOptions& options, const std::string& script);

}  // namespace manyways
