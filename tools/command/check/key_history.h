#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "api/linearizability/operation.pb.h"
#include "api/linearizability/order_search.h"

namespace manyways {

// The finished history of one key, as the searches take it. Values are strings that an append extends, and the empty
// string is no value. Operations that cannot matter, such as those that failed, are left out.
struct KeyHistory {
  struct Operation {
    size_t label;  // Identifies the operation in a Judgement.
    Invocation::Function function;
    std::string seen;   // What a read found, or a compare-and-set expects.
    std::string value;  // What it writes or appends.
    // If true, it has no completion, and may take effect at any time after its invocation, or never.
    bool timed_out;

    bool Observes() const { return function == Invocation::READ || function == Invocation::COMPARE_AND_SET; }
  };
  struct Event {
    size_t operation;  // An index in `operations`.
    bool is_completion;
  };

  std::string initial;
  std::vector<Operation> operations;  // In the order of their invocations.
  std::vector<Event> events;
};

struct Judgement {
  Linearity verdict = Linearity::kUnknown;
  // For kNotLinearizable, the label of an operation whose completion no order gets past.
  std::optional<size_t> unplaceable = std::nullopt;
  // The label of the last operation of an order that gets that far, if the search knows one.
  std::optional<size_t> last_placed = std::nullopt;
};

}  // namespace manyways
