#include "runtime_replay/debugger/breakpoint.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <compare>
#include <cstdlib>
#include <optional>

#include "base/text/quantities.h"
#include "base/text/suggestion.h"
#include "runtime_replay/divergence.h"

namespace manyways {
namespace {

using debugger::Breakpoint;

// The first match wins, so each operator is listed before its prefixes: "<=" before "<".
constexpr std::array<std::pair<std::string_view, Breakpoint::Comparison>, 7> kComparisons = {
    {{"==", Breakpoint::EQUAL},
     {"!=", Breakpoint::UNEQUAL},
     {"<=", Breakpoint::AT_MOST},
     {">=", Breakpoint::AT_LEAST},
     {"<", Breakpoint::LESS},
     {">", Breakpoint::GREATER},
     {"=", Breakpoint::EQUAL}}};

// Parses a number, or a duration as nanoseconds. A long double represents every 64-bit integer exactly.
std::optional<long double> ToNumber(const std::string& text) {
  char* end = nullptr;
  const long double number = std::strtold(text.c_str(), &end);
  if (!text.empty() && end == text.data() + text.size()) return number;
  const std::optional<Duration> duration = ParseDuration(text);
  return duration ? std::optional<long double>(duration->count()) : std::nullopt;
}

// Throws std::invalid_argument if the field at `path` can never hold `value`. Several types may have a field with that
// path, and it is enough that one of them can.
void RequirePossible(const std::vector<FieldInfo>& fields, const std::string& path, const std::string& value) {
  std::string wanted;
  for (const FieldInfo& info : fields) {
    if (info.path != path) continue;
    if (info.is_number ? ToNumber(value).has_value()
                       : info.choices.empty() || std::ranges::count(info.choices, value) != 0)
      return;
    wanted = info.is_number ? "a number" : Printable(fmt::format("one of {}", fmt::join(info.choices, ", ")));
  }
  throw std::invalid_argument(fmt::format("{} is {}, and never {}", Printable(path), wanted, Quoted(value)));
}

void ParseCondition(std::string_view text, const TypeCatalog& types, Breakpoint& breakpoint) {
  const size_t at = std::min(text.find_first_of("=!<>"), text.size());
  const auto* const comparison =
      std::ranges::find_if(kComparisons, [&](const auto& known) { return text.substr(at).starts_with(known.first); });
  const std::string_view field = Words(text.substr(0, at)).rest();
  std::string_view value =
      comparison == kComparisons.end() ? "" : Words(text.substr(at + comparison->first.size())).rest();
  if (field.empty() || value.empty()) throw std::invalid_argument("a condition reads like: if term >= 3");

  const std::vector<std::string> fields = types.FieldPaths(breakpoint.type());
  if (std::ranges::count(fields, field) == 0) {
    throw std::invalid_argument(fmt::format(
        "{} field {}{}", breakpoint.type() != 0 ? types.NameOf(breakpoint.type()) + " has no" : "no type has a",
        Quoted(field), DidYouMean(field, fields)));
  }
  if (value.size() >= 2 && value.starts_with('"') && value.ends_with('"')) {
    value = value.substr(1, value.size() - 2);
  } else if (Words(value).Peek() != value) {
    throw std::invalid_argument("a condition has one value; put one with spaces in double quotes");
  }
  breakpoint.set_field(std::string(field));
  breakpoint.set_comparison(comparison->second);
  breakpoint.set_value(std::string(value));
  RequirePossible(types.Fields(breakpoint.type()), breakpoint.field(), breakpoint.value());
}

std::partial_ordering Compare(const Value& value, const std::string& wanted) {
  if (value.kind != Value::Kind::kString) {
    const auto own = ToNumber(value.text);
    const auto other = ToNumber(wanted);
    if (own && other) return *own <=> *other;
    if (own || other) return std::partial_ordering::unordered;
  } else if (value.Text(SIZE_MAX) == '"' + wanted + '"') {
    return std::partial_ordering::equivalent;  // It was typed as it is shown, with escapes such as \n.
  }
  return value.text <=> wanted;
}

bool Matches(const Breakpoint& breakpoint, const TypeCatalog& types, uint32_t type, std::string_view bytes) {
  if (breakpoint.type() != 0 && breakpoint.type() != type) return false;
  if (breakpoint.comparison() == Breakpoint::NONE) return true;
  const Value message = types.Decode(internal::PayloadCopy(type, bytes).payload());
  return std::ranges::any_of(message.Select(breakpoint.field()), [&](const Value* value) {
    const std::partial_ordering order = Compare(*value, breakpoint.value());
    const std::array holds = {true,
                              std::is_eq(order),
                              std::is_neq(order),
                              std::is_lt(order),
                              std::is_lteq(order),
                              std::is_gt(order),
                              std::is_gteq(order)};
    return holds[breakpoint.comparison()];
  });
}

}  // namespace

std::vector<std::string> BreakableProperties(const RecordedRun& run) {
  std::vector<std::string> names;
  for (const internal::ObserverSpec& observer : run.scenario().protocol().observers) {
    if (observer.kind == internal::ObserverKind::kAlways) names.push_back(observer.name);
  }
  return names;
}

Breakpoint ParseBreakpoint(Words words, const RecordedRun& run) {
  if (words.empty()) throw std::invalid_argument("needs node, type, send, fact, if or property; see help");
  Breakpoint breakpoint;
  breakpoint.set_text(std::string(words.rest()));
  if (words.TakeIf("node")) breakpoint.set_node(words.TakeNode(run.scenario().member_count()));
  if (words.TakeIf("property")) {
    breakpoint.set_subject(Breakpoint::PROPERTY);
    const std::vector<std::string> names = BreakableProperties(run);
    if (!words.empty() && std::ranges::count(names, words.rest()) == 0) {
      throw std::invalid_argument(
          fmt::format("there is no `always` property {}{}", Quoted(words.rest()), DidYouMean(words.rest(), names)));
    }
    breakpoint.set_property(std::string(words.rest()));
    return breakpoint;
  }
  if (words.TakeIf("type")) {
    breakpoint.set_type(run.types().Find(words.Take("a type's name")));
  } else if (words.Peek() == "send" || words.Peek() == "fact") {
    breakpoint.set_subject(words.Take("") == "send" ? Breakpoint::SEND : Breakpoint::FACT);
    if (!words.empty() && words.Peek() != "if") breakpoint.set_type(run.types().Find(words.Take("")));
  }
  if (words.TakeIf("if")) {
    ParseCondition(words.rest(), run.types(), breakpoint);
  } else {
    words.RequireEnd();
  }
  return breakpoint;
}

bool Applies(const Breakpoint& breakpoint, const TypeCatalog& types, Replayer& replayer,
             std::span<const ObserverRunner::Violation> violations) {
  const TraceEntry& event = *replayer.merge().last_event();
  if (breakpoint.has_node() && breakpoint.node() != event.record.member) return false;
  if (breakpoint.subject() == Breakpoint::PROPERTY) {
    return std::ranges::any_of(violations, [&](const ObserverRunner::Violation& violation) {
      return breakpoint.property().empty() || breakpoint.property() == violation.property;
    });
  }
  if (!replayer.has_run_event()) return false;
  if (breakpoint.subject() == Breakpoint::INPUT) {
    // A trace records the type of a timer's message but not its fields, so a condition never matches a timer.
    const bool has_fields = event.record.is_message() || breakpoint.comparison() == Breakpoint::NONE;
    return has_fields && Matches(breakpoint, types, event.record.type, event.bytes());
  }
  if (breakpoint.subject() == Breakpoint::FACT) {
    return std::ranges::any_of(replayer.event_journal().Sorted(), [&](const Journal::Entry& entry) {
      return entry.kind == Journal::Kind::kFact && Matches(breakpoint, types, entry.payload.type, entry.payload.view());
    });
  }
  bool applies = false;
  ForEachOutputWithBytes(
      replayer.runtime().context().recorder.outputs(), replayer.runtime().context().recorder.output_bytes(),
      [&](const Output& output, std::string_view bytes) {
        applies = applies || (output.kind <= Output::Kind::kHold && Matches(breakpoint, types, output.type, bytes));
      });
  return applies;
}

}  // namespace manyways
