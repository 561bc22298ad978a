#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace manyways {

// The contents of a churn file: when each node is up. Times are relative to the beginning of the file's recording.
struct Availability {
  struct Node {
    std::string name;
    bool begins_up;  // The node's state after all events at time zero.
  };

  struct Change {
    std::chrono::nanoseconds time;  // Always positive.
    uint32_t node;                  // An index into `nodes`.
    bool up;
  };

  std::vector<Node> nodes;      // Never empty. Sorted by name in natural order, so n9 comes before n10.
  std::vector<Change> changes;  // Sorted by time, then by node. Each node's changes alternate between up and down.
  size_t rows = 0;
  std::vector<std::string> warnings;
};

// The kinds of event in a churn file. Sessions may overlap each other, and so may faults. kUp and kDown simply set the
// node's state.
enum class ChurnEventKind : uint8_t { kUp, kDown, kSessionStart, kSessionEnd, kFaultStart, kFaultEnd };

struct ChurnEvent {
  std::chrono::nanoseconds time;
  size_t line;
  ChurnEventKind kind;
};

using EventsByNode = std::unordered_map<std::string, std::vector<ChurnEvent>>;

// Computes when each node is up from its events, which may be in any order, but not before `origin`. A node is up while
// it is in a session and has no open fault. Before its first event, a node is in the state that this event ends.
Availability ComputeAvailability(EventsByNode events, std::chrono::nanoseconds origin, std::string_view file);

}  // namespace manyways
