#include "tools/command/check/key_histories.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "base/text/input_file.h"
#include "formats/histories/value.h"

namespace manyways {
namespace {

bool IsAppend(const RecordedOperation& operation) { return operation.function == Invocation::APPEND; }

// Encodes the values of one key. The first whole value that it is given decides what an append means, so it must be
// given all of those before any appended one.
class ValueEncoder {
 public:
  ValueEncoder(std::string_view file, bool is_appended_to) : file_(file), is_appended_to_(is_appended_to) {}

  std::string Whole(const std::string& value, EventPlace place) {
    if (!is_appended_to_) return '<' + value + '>';  // So that none is part of another.
    if (!value.starts_with('"') && !value.starts_with('[')) {
      file_.Fail(place.Text(), "{} is neither a string nor a list, so it cannot be appended to", Abridged(value));
    }
    if (example_.empty()) example_ = value;
    if (example_.front() != value.front()) {
      file_.Fail(place.Text(), "the values {} and {} are of different types, so it is unclear what an append does",
                 Abridged(example_), Abridged(value));
    }
    return Inside(value) + (value.starts_with('[') ? " " : "");
  }

  std::string Appended(const std::string& value, EventPlace place) const {
    if (!example_.starts_with('"')) return value + ' ';
    if (value.starts_with('"')) return Inside(value);
    file_.Fail(place.Text(), "it appends {}, which is not a string, to a string such as {}", Abridged(value),
               Abridged(example_));
  }

 private:
  static std::string Inside(const std::string& value) { return value.substr(1, value.size() - 2); }

  InputFile file_;
  bool is_appended_to_;
  std::string example_;
};

class Splitter {
 public:
  Splitter(const RecordedHistory& history, std::string_view file, ValueRules rules)
      : history_(history),
        file_(file),
        rules_(rules),
        has_appends_(std::ranges::any_of(history.operations, IsAppend)) {}

  KeyHistories Split() && {
    std::map<std::string_view, size_t> index_of_key;
    std::vector<std::vector<size_t>> labels;
    for (size_t label = 0; label < history_.operations.size(); ++label) {
      if (!Matters(history_.operations[label])) continue;
      const auto [key, is_new] = index_of_key.try_emplace(history_.operations[label].key, labels.size());
      if (is_new) labels.emplace_back();
      labels[key->second].push_back(label);
    }
    for (const std::vector<size_t>& of_one_key : labels) result_.keys.push_back(Encode(of_one_key));
    return std::move(result_);
  }

 private:
  bool Matters(const RecordedOperation& operation) const {
    if (operation.function != Invocation::READ) return operation.outcome != Completion::FAILED;
    return operation.outcome == Completion::OK && !(rules_.nil_read_fits_any && operation.value == "nil");
  }

  KeyHistory Encode(const std::vector<size_t>& labels) {
    const auto append =
        std::ranges::find_if(labels, [&](size_t label) { return IsAppend(history_.operations[label]); });
    ValueEncoder encoder(file_, append != labels.end());
    KeyHistory key;
    key.initial = Whole(encoder, history_.initial, history_.operations[append != labels.end() ? *append : 0].place);
    std::map<size_t, KeyHistory::Event> events;
    for (const size_t label : labels) {
      const RecordedOperation& recorded = history_.operations[label];
      const bool timed_out = recorded.outcome != Completion::OK;
      events[recorded.begin] = {key.operations.size(), false};
      if (!timed_out) events[recorded.end] = {key.operations.size(), true};
      KeyHistory::Operation operation{label, recorded.function, "", "", timed_out};
      if (recorded.function == Invocation::COMPARE_AND_SET) {
        operation.seen = Whole(encoder, recorded.expected, recorded.place);
      }
      if (!IsAppend(recorded)) {
        (recorded.function == Invocation::READ ? operation.seen : operation.value) =
            Whole(encoder, recorded.value, recorded.place);
      }
      key.operations.push_back(std::move(operation));
    }
    for (KeyHistory::Operation& operation : key.operations) {
      const RecordedOperation& recorded = history_.operations[operation.label];
      if (IsAppend(recorded)) operation.value = encoder.Appended(recorded.value, recorded.place);
    }
    for (const auto& [position, event] : events) key.events.push_back(event);
    return key;
  }

  std::string Whole(ValueEncoder& encoder, const std::string& value, EventPlace place) {
    if (value == "nil") return "";
    const bool is_empty =
        value == "[]" ? has_appends_ : value == "\"\"" && (has_appends_ || rules_.empty_string_is_nil);
    if (!is_empty) return encoder.Whole(value, place);
    if (result_.remarks.empty()) {
      result_.remarks.push_back({place, value + " was taken to equal nil, as in Porcupine's key-value model"});
    }
    return "";
  }

  const RecordedHistory& history_;
  std::string_view file_;
  ValueRules rules_;
  bool has_appends_;
  KeyHistories result_;
};

}  // namespace

KeyHistories SplitByKey(const RecordedHistory& history, std::string_view file, ValueRules rules) {
  return Splitter(history, file, rules).Split();
}

}  // namespace manyways
