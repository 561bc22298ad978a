#pragma once

#include <string_view>
#include <vector>

#include "formats/histories/history_file.h"
#include "tools/command/check/key_history.h"

namespace manyways {

// The choices on which Knossos, Porcupine and their models differ.
struct ValueRules {
  // Whether "" is the same as nil even if nothing is appended, as in Porcupine's key-value model.
  bool empty_string_is_nil = false;
  // Whether a read of nil fits every value, as in Knossos. Otherwise it finds that there is none, as in Porcupine.
  bool nil_read_fits_any = false;
};

struct KeyHistories {
  std::vector<KeyHistory> keys;  // An operation's label is its index in the recorded history.
  std::vector<HistoryRemark> remarks;
};

// Splits a history by key, and encodes its values so that equal ones have equal strings. An append extends a string or
// adds an element to a list, whichever the key's other values are. Throws InputError if they are neither, or both.
KeyHistories SplitByKey(const RecordedHistory& history, std::string_view file, ValueRules rules);

}  // namespace manyways
