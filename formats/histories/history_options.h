#pragma once

#include <string>
#include <vector>

namespace manyways {

// What a history's file does not say itself. Fields are named as by HistoryValue::AsName().
struct HistoryOptions {
  // Whether each operation has a key: in `key_field`, or else in a value of the form [key value].
  bool keyed = false;
  std::string key_field = ":key";
  std::vector<std::string> ignored_fields = {};
  // The value before the first operation, in the file's notation. A bare word is a string.
  std::string initial = "nil";
};

}  // namespace manyways
