#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/histories/place.h"
#include "formats/histories/value.h"

namespace manyways {

// The fields of a map, by HistoryValue::AsName(). It keeps track of those that no reader has taken, since any of them
// might change what the record means. The map must outlive it.
class RecordFields {
 public:
  // Throws InputError if two fields have the same name.
  RecordFields(const HistoryValue& map, std::string_view file, EventPlace place);

  bool Has(const std::string& name) const { return fields_.contains(name); }
  // Removes the field and returns its value. Returns null if there is no such field.
  const HistoryValue* Take(const std::string& name);
  // Like Take(), for a field that holds a number, such as a time. Returns std::nullopt if it holds anything else.
  std::optional<long double> TakeNumber(const std::string& name);
  // Throws InputError if a field is left that is neither in `ignored` nor a usual annotation, such as :node or :error.
  void RefuseRest(const std::vector<std::string>& ignored) const;

 private:
  std::map<std::string, const HistoryValue*> fields_;
  std::string_view file_;
  EventPlace place_;
};

}  // namespace manyways
