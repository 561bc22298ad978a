#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "api/linearizability/operation.pb.h"
#include "formats/histories/place.h"
#include "formats/histories/value.h"

namespace manyways {

// An invocation or a completion, in Jepsen's terms. Every format is translated to these.
struct HistoryEvent {
  EventPlace place;
  std::string process;
  std::string type;      // Such as ":invoke".
  std::string function;  // Such as ":read".
  std::optional<HistoryValue> value = std::nullopt;
  std::optional<HistoryValue> key = std::nullopt;
};

inline bool IsEventType(std::string_view name) {
  return name == ":invoke" || name == ":ok" || name == ":fail" || name == ":info";
}

inline std::optional<Invocation::Function> FunctionNamed(std::string_view name) {
  if (name == ":read" || name == ":get") return Invocation::READ;
  if (name == ":write" || name == ":put") return Invocation::WRITE;
  if (name == ":append") return Invocation::APPEND;
  if (name == ":cas") return Invocation::COMPARE_AND_SET;
  return std::nullopt;
}

}  // namespace manyways
