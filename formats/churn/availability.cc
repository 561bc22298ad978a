#include "formats/churn/availability.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <tuple>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/printable.h"

namespace manyways {
namespace {

using enum ChurnEventKind;

// Returns a key that sorts names as text, except that a trailing number is compared by its length first.
auto SortKey(const Availability::Node& node) {
  const std::string_view name = node.name;
  const size_t digits = name.find_last_not_of("0123456789") + 1;
  return std::tuple(name.substr(0, digits), name.size(), name);
}

bool IsAboutFault(const ChurnEvent& event) { return event.kind == kFaultStart || event.kind == kFaultEnd; }

bool IsStart(const ChurnEvent& event) { return event.kind == kSessionStart || event.kind == kFaultStart; }

class NodeState {
 public:
  // Infers a node's state before its first event. `events` must all belong to that node, and be sorted.
  explicit NodeState(std::span<const ChurnEvent> events) {
    const auto first_other = std::ranges::find_if_not(events, IsAboutFault);
    sessions_ = first_other == events.end() || first_other->kind == kDown ? 1 : 0;
    // A fault that ends before any fault has started was already open when the recording began.
    const auto first_start = std::ranges::find(events, kFaultStart, &ChurnEvent::kind);
    faults_ = std::ranges::count(events.begin(), first_start, kFaultEnd, &ChurnEvent::kind);
  }

  bool in_session() const { return sessions_ > 0; }
  bool is_up() const { return in_session() && faults_ == 0; }

  // Returns false if the event is redundant: the node was already in that state, or had no fault to end.
  bool Apply(const ChurnEvent& event) {
    if (event.kind == kUp) return std::exchange(sessions_, 1) == 0;
    if (event.kind == kDown) return std::exchange(sessions_, 0) != 0;
    if (event.kind == kFaultEnd && faults_ == 0) return false;
    int64_t& open = IsAboutFault(event) ? faults_ : sessions_;
    open += IsStart(event) ? 1 : -1;
    return true;
  }

 private:
  int64_t sessions_;
  int64_t faults_;
};

// Within an instant, starts come before ends, so that adjacent intervals merge. Ups and downs stay in the file's order.
auto OrderOf(const ChurnEvent& event) {
  return std::tuple(event.time, !IsStart(event), event.kind == kSessionEnd || event.kind == kFaultEnd);
}

// If an instant has exactly one up and one down, orders them so that the node leaves its state and then returns to it,
// whichever order the file has.
void OrderUpAndDown(std::span<ChurnEvent> instant, const NodeState& state) {
  if (instant.size() != 2) return;
  const auto [away, back] = state.in_session() ? std::pair(kDown, kUp) : std::pair(kUp, kDown);
  if (instant[0].kind == back && instant[1].kind == away) std::swap(instant[0], instant[1]);
}

// Adds the state changes from the `events` of `node` to `availability`, and the lines of redundant events to `repeats`.
void FollowNode(uint32_t node, std::span<ChurnEvent> events, std::chrono::nanoseconds origin,
                Availability& availability, std::vector<size_t>& repeats) {
  std::ranges::stable_sort(events, {}, OrderOf);
  NodeState state(events);
  availability.nodes[node].begins_up = state.is_up();
  while (!events.empty()) {
    const std::span<ChurnEvent> instant = std::ranges::equal_range(events, events[0].time, {}, &ChurnEvent::time);
    events = events.subspan(instant.size());
    OrderUpAndDown(instant, state);
    for (const ChurnEvent& event : instant) {
      const bool was_up = state.is_up();
      if (!state.Apply(event)) repeats.push_back(event.line);
      if (event.time == origin) {
        availability.nodes[node].begins_up = state.is_up();
      } else if (state.is_up() != was_up) {
        availability.changes.push_back({.time = event.time - origin, .node = node, .up = state.is_up()});
      }
    }
  }
}

// Warns if two names differ only in case or in a trailing dot, as two spellings of one host name may.
void WarnOfLookalikes(Availability& availability, std::string_view file) {
  std::unordered_map<std::string, std::string_view> spellings;
  for (const auto& [name, begins_up] : availability.nodes) {
    const auto [first, is_new] = spellings.emplace(Lowercase(name.substr(0, name.find_last_not_of('.') + 1)), name);
    if (is_new) continue;
    availability.warnings.push_back(
        fmt::format("{}: {} and {} are taken as two nodes; if they are one, spell it one way", file,
                    Quoted(first->second), Quoted(name)));
    return;
  }
}

}  // namespace

Availability ComputeAvailability(EventsByNode events, std::chrono::nanoseconds origin, std::string_view file) {
  Availability availability;
  for (const auto& [name, of_node] : events) availability.nodes.push_back({.name = name, .begins_up = false});
  std::ranges::sort(availability.nodes, {}, SortKey);
  std::vector<size_t> repeats;
  for (uint32_t node = 0; node < events.size(); ++node) {
    FollowNode(node, events.at(availability.nodes[node].name), origin, availability, repeats);
  }
  std::ranges::stable_sort(availability.changes, {}, &Availability::Change::time);
  if (!repeats.empty()) {
    availability.warnings.push_back(
        fmt::format("{}:{}: the event repeats its node's state, and is ignored; the file has {} of those", file,
                    std::ranges::min(repeats), repeats.size()));
  }
  WarnOfLookalikes(availability, file);
  return availability;
}

}  // namespace manyways
