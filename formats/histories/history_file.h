#pragma once

#include <string_view>

#include "formats/histories/history_options.h"
#include "formats/histories/recorded_history.h"

namespace manyways {

// Reads a history: a Jepsen log, or records in EDN or JSON, either one after another or in a vector. The records are
// Jepsen's events or Porcupine's operations. Throws InputError if the text is malformed, has an operation or a field
// that is not understood, or has no operation.
RecordedHistory ReadHistory(std::string_view text, std::string_view file, const HistoryOptions& options);

}  // namespace manyways
