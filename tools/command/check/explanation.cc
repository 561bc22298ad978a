#include "tools/command/check/explanation.h"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <string_view>

#include "base/text/ascii.h"
#include "formats/histories/value.h"

namespace manyways {
namespace {

std::string Describe(const RecordedOperation& operation) {
  const std::string key = operation.key.empty() ? "" : " at " + Abridged(operation.key);
  const std::string value = Abridged(operation.value);
  switch (operation.function) {
    case Invocation::READ:
      return fmt::format("read{} that found {}", key, value);
    case Invocation::APPEND:
      return fmt::format("append of {}{}", value, key);
    case Invocation::COMPARE_AND_SET:
      return fmt::format("change from {} to {}{}", Abridged(operation.expected), value, key);
    default:
      return fmt::format("write of {}{}", value, key);
  }
}

// Removes the marks of types from a canonical value, so that 1, 1.0, "1" and :1 look alike, as do sets and lists.
std::string WithoutTypes(std::string_view value) {
  std::string plain;
  for (size_t i = 0; i < value.size(); ++i) {
    const bool ends_float = value.substr(i).starts_with(".0") && (i + 2 == value.size() || !IsDigit(value[i + 2]));
    const bool begins_keyword = value[i] == ':' && (plain.empty() || plain.back() == ' ' || plain.back() == '[');
    if (ends_float) {
      ++i;
    } else if (value[i] != '"' && value[i] != '#' && !begins_keyword) {
      plain += value[i] == '{' ? '[' : value[i] == '}' ? ']' : value[i];
    }
  }
  return plain;
}

void ExplainViolation(const Judgement& judgement, const RecordedHistory& history, ValueRules rules,
                      std::vector<HistoryRemark>& lines) {
  const RecordedOperation& culprit = history.operations[*judgement.unplaceable];
  lines.push_back({culprit.place, "no order has a place for the " + Describe(culprit)});
  if (judgement.last_placed) {
    const RecordedOperation& last = history.operations[*judgement.last_placed];
    lines.push_back({last.place, "an order that gets as far as any ends with the " + Describe(last)});
  }

  const std::string& seen = culprit.function == Invocation::READ ? culprit.value : culprit.expected;
  const std::string plain_seen = WithoutTypes(seen);
  const RecordedOperation* nil_read = nullptr;
  const RecordedOperation* look_alike = nullptr;
  const RecordedOperation* appended_list = nullptr;
  bool needs_initial = !seen.empty();  // Whether only the first value could explain what the culprit saw.
  for (const RecordedOperation& other : history.operations) {
    if (other.key != culprit.key || other.begin > culprit.end || other.outcome == Completion::FAILED) continue;
    if (other.function == Invocation::READ) {
      if (other.value == "nil" && nil_read != &culprit) nil_read = &other;
      continue;
    }
    if (other.value == seen || (other.outcome == Completion::OK && other.end < culprit.begin)) needs_initial = false;
    if (other.function == Invocation::APPEND) {
      if (other.value.starts_with('[')) appended_list = &other;
    } else if (other.value != seen && WithoutTypes(other.value) == plain_seen) {
      look_alike = &other;
    }
  }
  if (nil_read != nullptr && !rules.nil_read_fits_any) {
    lines.push_back({nil_read->place,
                     "a read of nil was taken to find no value, as in Porcupine; with --nil_read=any it fits any "
                     "value, as in Knossos"});
  }
  if (look_alike != nullptr) {
    lines.push_back({look_alike->place, fmt::format("{} is not equal to {}, because their types differ",
                                                    Abridged(look_alike->value), Abridged(seen))});
  }
  if (appended_list != nullptr) {
    lines.push_back({appended_list->place, "an appended list was taken for one element"});
  }
  if (needs_initial) {
    lines.push_back({culprit.place, fmt::format("the first value was taken to be {}; --initial sets another",
                                                Abridged(history.initial))});
  }
}

void ExplainPass(const RecordedHistory& history, std::vector<HistoryRemark>& lines) {
  const std::vector<RecordedOperation>& operations = history.operations;
  const auto is_open = [](const RecordedOperation& operation) { return operation.end == RecordedOperation::kNever; };
  if (const auto open = std::ranges::find_if(operations, is_open); open != operations.end()) {
    lines.push_back({open->place, fmt::format("the first of {} with no completion, whose outcome counts as unknown",
                                              std::ranges::count_if(operations, is_open))});
  }
  const auto failed_cas = std::ranges::find_if(operations, [](const RecordedOperation& operation) {
    return operation.function == Invocation::COMPARE_AND_SET && operation.outcome == Completion::FAILED;
  });
  if (failed_cas != operations.end()) {
    lines.push_back({failed_cas->place,
                     "a :cas that failed was left out, as in Knossos; Porcupine's etcd model also requires that it "
                     "found another value"});
  }
}

}  // namespace

std::vector<HistoryRemark> ExplainJudgement(const Judgement& judgement, const RecordedHistory& history,
                                            const KeyHistories& split, ValueRules rules) {
  std::vector<HistoryRemark> lines;
  if (judgement.verdict == Linearity::kNotLinearizable) ExplainViolation(judgement, history, rules, lines);
  if (judgement.verdict == Linearity::kLinearizable) {
    ExplainPass(history, lines);
    lines.insert(lines.end(), split.remarks.begin(), split.remarks.end());
  }
  lines.insert(lines.end(), history.remarks.begin(), history.remarks.end());
  return lines;
}

}  // namespace manyways
